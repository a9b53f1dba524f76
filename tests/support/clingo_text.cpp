#include "support/clingo_text.hpp"

#include <map>
#include <span>
#include <stdexcept>

namespace ontology::test {
namespace {

class ClingoWriter {
 public:
  explicit ClingoWriter(const ClingoOptions& options) : options_(options) {}

  ClingoText write(const std::vector<ast::Rule>& rules) {
    bool equalities = false;
    for (const ast::Rule& each : rules) {
      rule(each);
      equalities = equalities || !each.equalities.empty();
    }
    if (equalities && !text_.cuts.empty())
      throw std::invalid_argument("the clingo oracle cannot merge invented values");
    for (const auto& [signature, name] : predicates_) {
      if (signature.first == kAnswerPredicate) text_.answers += show("", name, signature.second);
      if (!signature.first.starts_with('$')) text_.facts += show(signature.first, name, signature.second);
    }
    return text_;
  }

 private:
  using Kind = ast::Term::Kind;

  static std::string literal(std::string_view text) {
    std::string out = "\"";
    for (const char c : text)
      out += c == '\n' ? "\\n" : c == '"' || c == '\\' ? std::string{'\\', c} : std::string{c};
    return out + '"';
  }

  static std::string show(const std::string& label, const std::string& predicate, std::size_t arity) {
    std::string names;
    std::string constants;
    for (std::size_t i = 0; i < arity; ++i) {
      names += ",V" + std::to_string(i);
      constants += (i == 0 ? "t(0,V" : ",t(0,V") + std::to_string(i) + ")";
    }
    return "row(" + literal(label) + names + ") :- " + predicate + "(" + constants + ").\n#show row/" +
           std::to_string(arity + 1) + ".\n";
  }

  std::string number(const std::string& variable) {
    return std::to_string(variables_.try_emplace(variable, variables_.size()).first->second);
  }

  std::string term(const ast::Term& term) {
    if (term.kind == Kind::Anonymous) return "_";
    if (term.kind == Kind::Text) return "t(0," + literal(term.text) + ")";
    if (term.kind == Kind::Number) return "t(0," + std::to_string(integerOf(term)) + ")";
    const std::string own = number(term.text);
    if (term.kind == Kind::Variable) return "t(D" + own + ",V" + own + ")";
    invents_ = true;
    return "t(Depth,f(" + std::to_string(ruleNumber_) + "," + own + skolemArguments_ + "))";
  }

  std::string atom(const ast::Atom& atom) {
    std::string out =
        predicates_.try_emplace({atom.predicate, atom.terms.size()}, "p" + std::to_string(predicates_.size()))
            .first->second +
        "(";
    for (std::size_t i = 0; i < atom.terms.size(); ++i) out += (i == 0 ? "" : ",") + term(atom.terms[i]);
    return out + ")";
  }

  /// The bare value. Adds to the body that its variables hold constants.
  std::string constant(const ast::Expression& expression, std::string& body) {
    if (expression.isTerm()) {
      if (expression.term.kind == Kind::Text) return literal(expression.term.text);
      if (expression.term.kind == Kind::Number) return "(" + std::to_string(integerOf(expression.term)) + ")";
      body += ", D" + number(expression.term.text) + " = 0";
      return "V" + number(expression.term.text);
    }
    const std::map<Operator, std::string> symbols = {
        {Operator::Add, "+"}, {Operator::Subtract, "-"}, {Operator::Multiply, "*"}};
    if (!symbols.contains(expression.op))
      throw std::invalid_argument("the clingo oracle takes no / and no ||");
    const std::string left = constant(expression.operands[0], body);
    return "(" + left + symbols.at(expression.op) + constant(expression.operands[1], body) + ")";
  }

  std::string body(const ast::Body& body) {
    constexpr const char* kSymbols[] = {" = ", " != ", " < ", " <= ", " > ", " >= "};
    std::string out = " :- #true";
    for (const ast::Atom& each : body.positive) out += ", " + atom(each);
    for (const ast::Atom& each : body.negative) out += ", not " + atom(each);
    for (const ast::Condition& condition : body.conditions) {
      const bool orders =
          condition.comparison != Comparison::Equal && condition.comparison != Comparison::NotEqual;
      const auto side = [&](const ast::Expression& e) {
        return orders || !e.isTerm() ? "t(0," + constant(e, out) + ")" : term(e.term);
      };
      const std::string left = side(condition.left);
      const std::string right = side(condition.right);
      out += ", " + left + kSymbols[static_cast<int>(condition.comparison)] + right;
    }
    return out;
  }

  void rule(const ast::Rule& rule) {
    ++ruleNumber_;
    variables_.clear();
    invents_ = false;
    skolemArguments_.clear();
    std::string deepest = "0";
    for (const std::string& name : skolemArguments(rule, options_.frontierOnly)) {
      skolemArguments_ += ",V" + number(name);
      deepest += "?D" + number(name);
    }
    std::string condition = body(rule.body);
    for (const ast::Equality& equality : rule.equalities) {
      text_.constraints += condition + ", " + term(equality.left) + " != " + term(equality.right) + ".\n";
    }
    if (rule.head.empty() && rule.equalities.empty()) text_.constraints += condition + ".\n";

    std::vector<std::string> heads;
    for (const ast::Atom& each : rule.head) heads.push_back(atom(each));
    if (invents_) {
      const std::string limit = std::to_string((1U << options_.maxDepth) - 1);
      condition += ", Depth = 2*(" + deepest + ")+1, Depth ";
      text_.cuts += "cut" + condition + "> " + limit + ".\n";
      condition += "<= " + limit;
    }
    if (rule.disjunctive) return choice(rule, heads, condition);
    for (const std::string& head : heads) text_.rules += head + condition + ".\n";
  }

  /// A conjunction is taken by choosing a term that lists its atoms.
  void choice(const ast::Rule& rule, const std::vector<std::string>& heads, const std::string& condition) {
    std::string options;
    for (std::size_t d = 0, first = 0; first < heads.size(); ++d) {
      const auto atoms =
          std::span(heads).subspan(first, rule.disjunctSizes.empty() ? 1 : rule.disjunctSizes[d]);
      first += atoms.size();
      std::string option = atoms[0];
      if (atoms.size() > 1) {
        option = "take(" + std::to_string(ruleNumber_);
        for (const std::string& each : atoms) option += "," + each;
        option += ")";
        for (const std::string& each : atoms) text_.rules += each + " :- " + option + ".\n";
      }
      options += (d == 0 ? "" : "; ") + option;
    }
    text_.rules += "1 {" + options + "}" + condition + ".\n";
  }

  ClingoOptions options_;
  ClingoText text_;
  std::map<std::pair<std::string, std::size_t>, std::string> predicates_;
  // Of the current rule.
  unsigned ruleNumber_ = 0;
  std::map<std::string, std::size_t> variables_;
  std::string skolemArguments_;
  bool invents_ = false;
};

}  // namespace

ClingoText toClingo(const std::vector<ast::Rule>& rules, const ClingoOptions& options) {
  if (options.maxDepth > 29) throw std::invalid_argument("the clingo oracle cuts at a depth of at most 29");
  return ClingoWriter(options).write(rules);
}

}  // namespace ontology::test
