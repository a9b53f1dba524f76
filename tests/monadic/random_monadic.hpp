// Seeded random graphs, rules, paths and definitions over the binary e, f and the unary a, b.
#pragma once

#include <random>
#include <string>
#include <vector>

namespace ontology::test {

class RandomMonadic {
 public:
  struct Knobs {
    bool definitions = true;
    bool nesting = true;
    bool negation = false;
    bool constants = true;
    int answers = -1;  // how many answer variables; any, if negative
    unsigned atoms = 3;
    bool deep = false;  // up to three definitions, and many rules have a call
  };

  explicit RandomMonadic(unsigned seed) : random_(seed) {}

  unsigned below(std::size_t bound) { return random_() % bound; }

  /// Every constant is a term of some fact, and every predicate has one.
  std::string facts(unsigned count) {
    std::string text = "node(c0). node(c1). node(c2). node(c3).\n";
    for (unsigned i = 0; i < count; ++i) {
      const unsigned kind = i < 4 ? i : below(6);
      text += kind == 2 || kind == 3 ? atom(kind == 2 ? "a" : "b", {constant()})
                                     : atom(kind % 2 == 0 ? "e" : "f", {constant(), constant()});
      text += ". ";
    }
    return text + "\n";
  }

  /// Each bag has few children, so that a deep cut of the chase stays small.
  std::string guardedRules(bool endless) {
    const std::vector<std::string> inventing = {"e(X, !Y), N(!Y) :- M(X).",
                                                "f(!Y, X), N(!Y) :- M(X).",
                                                "e(X, !Y), f(!Y, X), N(!Y) :- M(X).",
                                                "e(X, !Y), e(!Y, !Z), f(X, !Z), N(!Z) :- M(X).",
                                                "f(X, !Y), e(!Y, !Y), N(!Y) :- M(X).",
                                                "e(X, !Z), f(!Z, Y), N(!Z) :- M(X), e(X, Y)."};
    const std::vector<std::string> plain = {"f(Y, X) :- e(X, Y), b(Y).", "b(X) :- f(X, Y), s(Y).",
                                            "b(X) :- t(X).", "f(X, X) :- t(X).", "e(X, Y) :- f(X, Y), t(X)."};
    const auto stage = [&](const std::string& from, const std::string& to, std::size_t kinds) {
      std::string rule = inventing[below(kinds)];
      rule.replace(rule.find('N'), 1, to);
      return rule.replace(rule.find('M'), 1, from) + "\n";
    };
    std::string text = stage("a", "s", inventing.size()) + stage("s", "t", inventing.size() - 1);
    if (endless) text += stage("t", below(2) == 0 ? "s" : "t", inventing.size() - 1);
    return text + pick(plain) + "\n" + (below(2) == 0 ? pick(plain) + "\n" : "");
  }

  std::string path(unsigned depth = 2) {
    if (depth == 0 || below(5) == 0) return pick({"e", "f", "e", "^e", "^f"});
    const std::string left = path(depth - 1);
    const unsigned kind = below(8);
    if (kind >= 4) return "(" + left + ")" + pick({"+", "+", "*", "?"});
    if (kind == 3) return "^(" + left + ")";
    return "(" + left + (kind == 0 ? " | " : " / ") + path(depth - 1) + ")";
  }

  /// One clause, after the definitions that it may use. Their names start with `prefix`.
  std::string query(const Knobs& knobs, const std::string& prefix = "d") {
    knobs_ = knobs;
    defined_.clear();
    std::string text;
    for (unsigned n = knobs.definitions ? 1 + below(knobs.deep ? 3 : 2) : 0; n > 0; --n)
      text += definition(prefix);
    Terms used;
    std::string body = call({"X", "Y", "Z"}, used);
    for (unsigned n = below(knobs.atoms); n > 0; --n)
      body += ", " + (below(3) == 0 ? call({"X", "Y", "Z"}, used) : plainAtom({"X", "Y", "Z"}, used));
    if (used.empty()) body += ", " + atom("a", {used.emplace_back("X")});
    if (Terms ignored; knobs.negation && below(2) == 0) body += ", not " + call(used, ignored);
    Terms answer;
    for (unsigned n = knobs.answers < 0 ? below(3) : knobs.answers; n > 0; --n) answer.push_back(pick(used));
    return text + (answer.empty() ? "?" : atom("?", answer)) + " :- " + body + ".\n";
  }

 private:
  using Terms = std::vector<std::string>;

  std::string pick(const Terms& options) { return options[below(options.size())]; }
  std::string constant() { return "c" + std::to_string(below(4)); }

  static std::string atom(const std::string& name, const Terms& terms) {
    std::string text = name + "(";
    for (const std::string& term : terms) text += (text.back() == '(' ? "" : ", ") + term;
    return text + ")";
  }

  std::string over(const std::string& name, std::size_t arity, const Terms& pool, Terms& used) {
    Terms terms;
    while (terms.size() < arity)
      terms.push_back(knobs_.constants && below(7) == 0 ? constant() : used.emplace_back(pick(pool)));
    return atom(name, terms);
  }

  std::string plainAtom(const Terms& pool, Terms& used) {
    return below(3) == 0 ? over(pick({"a", "b"}), 1, pool, used) : over(pick({"e", "f"}), 2, pool, used);
  }

  std::string call(const Terms& pool, Terms& used) {
    if (defined_.empty() || below(4) == 0) return over("[" + path() + "]", 2, pool, used);
    const auto& [name, arity] = defined_[below(3) == 0 ? below(defined_.size()) : defined_.size() - 1];
    return over(name, arity, pool, used);
  }

  std::string definition(const std::string& prefix) {
    Terms flags = {"@A", "@B", "@C"};
    flags.resize(1 + below(2) + below(3) / 2);
    const std::string name = prefix + std::to_string(defined_.size());
    const auto step = [&](const std::string& from, const std::string& to) {
      return atom(pick({"e", "f"}), below(3) == 0 ? Terms{to, from} : Terms{from, to});
    };
    const auto extra = [&](Terms pool) -> std::string {
      pool.push_back(pick(flags));
      Terms ignored;
      const unsigned kind = knobs_.deep && below(3) == 0 ? 1 : below(12);
      if (kind == 0) return ", " + atom(pick({"u", "v"}), {pick(pool)});
      if (kind == 1 && knobs_.nesting) return ", " + call(pool, ignored);
      if (kind == 2 && knobs_.negation)
        return ", not " + (below(2) == 0 ? call(pool, ignored) : plainAtom(pool, ignored));
      if (kind == 3 && knobs_.negation) return ", " + pick(pool) + pick({" != ", " = "}) + pick(pool);
      return kind == 4 || kind == 5 ? ", " + plainAtom(pool, ignored) : "";
    };
    std::string text = "define " + atom(name, flags) + " {\n";
    text += below(3) == 0 ? "  u(@A).\n" : "  u(Y) :- " + step("@A", "Y") + extra({"Y"}) + ".\n";
    text += "  v(Y) :- " + (below(2) == 0 ? step(pick(flags), "Y") : "u(X), " + step("X", "Y")) +
            extra({"Y"}) + ".\n";
    for (unsigned n = 1 + below(2); n > 0; --n) {
      text += "  " + pick({"u", "v"}) + "(Y) :- " + pick({"u", "v"}) + "(X), " + step("X", "Y");
      text += extra({"X", "Y"}) + ".\n";
    }
    for (unsigned n = 1 + below(4) / 3; n > 0; --n) {
      const std::string end = below(3) == 0 ? "X" : flags.back();
      text +=
          "  hit :- " + (below(3) == 0 ? "u(" + end + "), v(" + end + ")" : atom(pick({"u", "v"}), {end}));
      text += extra({end}) + ".\n";
    }
    defined_.emplace_back(name, flags.size());
    return text + "}\n";
  }

  std::mt19937 random_;
  Knobs knobs_;
  std::vector<std::pair<std::string, std::size_t>> defined_;
};

}  // namespace ontology::test
