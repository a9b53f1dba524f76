// Checks a derivation step by step, from its text and that of the rules. It shares only the parser and the
// printer with the product.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <regex>
#include <set>
#include <stdexcept>

#include "pg_ontology/language/parser.hpp"
#include "pg_ontology/language/printer.hpp"
#include "pg_ontology/provenance/derivation.hpp"

namespace ontology::test {

class DerivationChecker {
 public:
  /// Statements are labelled s1, s2 and so on. Throws std::logic_error at the first step that does not
  /// follow.
  DerivationChecker(const std::string& rules, const std::vector<DerivationRow>& rows)
      : statements_(parse(rules)) {
    for (ast::Statement& statement : statements_) nameAnonymous(std::get<ast::Rule>(statement.content));
    for (const DerivationRow& row : rows) {
      const Step& step = steps_.try_emplace(row.step, Step{row, read(row.fact)}).first->second;
      demand(step.row.fact == row.fact && step.row.label == row.label, row, "differs between its uses");
      demand(row.parent.has_value() == (row.step != 1), row, "has the wrong parent");
      if (row.parent) steps_.at(*row.parent).premises.push_back(row.step);
    }
    check(steps_.at(1));
  }

  /// The rules, changed so that a query can pick out one invented value.
  std::string namingRules() const {
    std::string text;
    for (std::size_t s = 0; s < statements_.size(); ++s) {
      ast::Statement statement = statements_[s];
      auto& rule = std::get<ast::Rule>(statement.content);
      if (ast::Atom record = recordOf(rule, s); !record.predicate.empty()) rule.head.push_back(record);
      text += print(statement) + "\n";
    }
    return text;
  }

  /// Boolean queries over those rules, each of which is false if a negated premise is true.
  std::vector<std::string> refutations() const {
    std::vector<std::string> queries;
    for (const auto& [number, step] : steps_) {
      if (step.claim.kind != Kind::Absence) continue;
      std::string body = spell(step.claim.predicate, step.claim.terms);
      std::set<std::string> named;
      for (std::vector<std::string> pending = step.claim.terms; !pending.empty();) {
        const std::string value = pending.back();
        pending.pop_back();
        if (!isNull(value) || !named.insert(value).second) continue;
        const Claim& record = inventions_.at(value).record;
        body += ", " + spell(record.predicate, record.terms);
        pending.insert(pending.end(), record.terms.begin(), record.terms.end());
      }
      queries.push_back("? :- " + body + ".");
    }
    return queries;
  }

 private:
  enum class Kind { Fact, Absence, Equation };
  struct Claim {
    Kind kind;
    std::string predicate;
    std::vector<std::string> terms;  // as printed; a null is N1, N2 and so on
  };
  struct Step {
    DerivationRow row;
    Claim claim;
    std::vector<std::size_t> premises;
    int visits = 0;  // 1 while its premises are checked, then 2
  };
  struct Invention {
    std::string variable;
    std::set<std::size_t> premises;
    Claim record;
  };
  using Binding = std::map<std::string, std::string>;

  static void demand(bool condition, const DerivationRow& row, const std::string& complaint) {
    if (!condition)
      throw std::logic_error("step " + std::to_string(row.step) + ", " + row.fact + ", " + complaint);
  }
  static bool isNull(const std::string& term) { return term[0] == 'N'; }
  static bool isVariable(const ast::Term& term) {
    return term.kind == ast::Term::Kind::Variable || term.kind == ast::Term::Kind::Invented;
  }

  static std::string spell(const std::string& predicate, const std::vector<std::string>& terms) {
    std::string text;
    for (const std::string& term : terms) text += (text.empty() ? "(" : ", ") + term;
    return predicate + text + (text.empty() ? "" : ")");
  }

  static Claim read(std::string text) {
    static const std::regex null("_:");
    text = std::regex_replace(text, null, "N");
    Kind kind = Kind::Fact;
    if (text.starts_with("not ")) {
      kind = Kind::Absence;
      text.erase(0, 4);
    } else if (const std::size_t sign = text.find(" = "); sign != std::string::npos) {
      kind = Kind::Equation;
      text = "equal(" + text.replace(sign, 3, ", ") + ")";
    }
    const ast::Atom atom =
        std::get<ast::Query>(parse("? :- " + text + ".").at(0).content).body.positive.at(0);
    Claim claim{kind, atom.predicate};
    for (const ast::Term& term : atom.terms) claim.terms.push_back(print(term));
    return claim;
  }

  static void nameAnonymous(ast::Rule& rule) {
    int count = 0;
    for (ast::Atom& atom : rule.body.positive) {
      for (ast::Term& term : atom.terms) {
        if (term.kind == ast::Term::Kind::Anonymous)
          term = {ast::Term::Kind::Variable, "Unnamed" + std::to_string(++count)};
      }
    }
  }

  /// An atom over all variables of a rule that invents; else one without a predicate.
  static ast::Atom recordOf(const ast::Rule& rule, std::size_t statement) {
    ast::Atom record;
    std::set<std::string> seen;
    for (const auto* atoms : {&rule.body.positive, &rule.head}) {
      for (const ast::Atom& atom : *atoms) {
        for (const ast::Term& term : atom.terms) {
          if (isVariable(term) && seen.insert(print(term)).second) record.terms.push_back(term);
          if (term.kind == ast::Term::Kind::Invented) record.predicate = "made" + std::to_string(statement);
        }
      }
    }
    return record;
  }

  static bool unify(const std::vector<ast::Term>& terms, const std::vector<std::string>& values,
                    Binding& binding) {
    for (std::size_t k = 0; k < terms.size(); ++k) {
      const std::string term = print(terms[k]);
      if ((isVariable(terms[k]) ? binding.try_emplace(term, values.at(k)).first->second : term) !=
          values.at(k))
        return false;
    }
    return true;
  }

  /// Empty if it has no value.
  static std::string evaluate(const ast::Expression& expression, const Binding& binding) {
    if (expression.isTerm())
      return isVariable(expression.term) ? binding.at(print(expression.term)) : print(expression.term);
    const std::string left = evaluate(expression.operands[0], binding);
    const std::string right = evaluate(expression.operands[1], binding);
    if (left.empty() || right.empty() || isNull(left) || isNull(right)) return "";
    if (expression.op != Operator::Add) throw std::invalid_argument("the checker only adds");
    return std::to_string(std::stoi(left) + std::stoi(right));
  }

  static bool holds(const ast::Condition& condition, Binding& binding) {
    const std::string right = evaluate(condition.right, binding);
    if (condition.left.isTerm() && isVariable(condition.left.term))
      binding.try_emplace(print(condition.left.term), right);
    const std::string left = evaluate(condition.left, binding);
    if (left.empty() || right.empty()) return false;
    if (condition.comparison == Comparison::Equal) return left == right;
    if (condition.comparison == Comparison::NotEqual) return left != right;
    if (isNull(left) || isNull(right)) return false;
    const int sign = std::isalpha(left[0]) != 0 ? left.compare(right) : std::stoi(left) - std::stoi(right);
    if (sign == 0)
      return condition.comparison == Comparison::LessOrEqual ||
             condition.comparison == Comparison::GreaterOrEqual;
    return (sign < 0) ==
           (condition.comparison == Comparison::Less || condition.comparison == Comparison::LessOrEqual);
  }

  /// Matches the body's atoms from the `next` on, the negated ones last, and has to use every premise.
  bool match(const ast::Body& body, std::size_t next, const Step& step, Binding& binding,
             const std::set<std::size_t>& used) const {
    if (next == body.positive.size() + body.negative.size()) {
      return used.size() == step.premises.size() &&
             std::ranges::all_of(body.conditions, [&](const ast::Condition& c) { return holds(c, binding); });
    }
    const bool positive = next < body.positive.size();
    const ast::Atom& atom = positive ? body.positive[next] : body.negative[next - body.positive.size()];
    for (const std::size_t premise : step.premises) {
      const Claim& claim = steps_.at(premise).claim;
      Binding extended = binding;
      std::set<std::size_t> more = used;
      more.insert(premise);
      if (claim.kind != (positive ? Kind::Fact : Kind::Absence) || claim.predicate != atom.predicate ||
          !unify(atom.terms, claim.terms, extended) || !match(body, next + 1, step, extended, more))
        continue;
      binding = extended;
      return true;
    }
    return false;
  }

  /// Each null has to come from one variable of one instance of one rule.
  bool invent(const ast::Rule& rule, std::size_t statement, const Step& step, const Binding& binding) {
    const ast::Atom atom = recordOf(rule, statement);
    Claim record{Kind::Fact, atom.predicate};
    for (const ast::Term& term : atom.terms)
      record.terms.push_back(binding.contains(print(term)) ? binding.at(print(term)) : "_");
    for (const auto& [variable, value] : binding) {
      if (variable[0] != '!') continue;
      const Invention invention{variable, {step.premises.begin(), step.premises.end()}, record};
      const Invention& known = inventions_.try_emplace(value, invention).first->second;
      if (!isNull(value) || known.variable != variable || known.premises != invention.premises ||
          known.record.predicate != record.predicate)
        return false;
    }
    return true;
  }

  bool followsByRule(const Step& step) {
    const std::size_t statement = std::stoul(step.row.label->substr(1)) - 1;
    const auto& rule = std::get<ast::Rule>(statements_.at(statement).content);
    std::vector<std::vector<ast::Term>> heads;
    for (const ast::Atom& head : rule.head) {
      if (step.claim.kind == Kind::Fact && head.predicate == step.claim.predicate && !rule.disjunctive)
        heads.push_back(head.terms);
    }
    for (const auto& [left, right, mergesNames] :
         step.claim.kind == Kind::Equation ? rule.equalities : std::vector<ast::Equality>{})
      heads.insert(heads.end(), {{left, right}, {right, left}});
    return std::ranges::any_of(heads, [&](const std::vector<ast::Term>& head) {
      Binding binding;
      return unify(head, step.claim.terms, binding) && match(rule.body, 0, step, binding, {}) &&
             invent(rule, statement, step, binding);
    });
  }

  bool followsByEquations(const Step& step) const {
    std::map<std::string, std::string> parents;
    const auto find = [&](std::string value) {
      while (parents.contains(value)) value = parents[value];
      return value;
    };
    const Claim* original = nullptr;
    for (const std::size_t premise : step.premises) {
      const Claim& claim = steps_.at(premise).claim;
      if (claim.kind == Kind::Fact) original = &claim;
      if (claim.kind != Kind::Equation || find(claim.terms[0]) == find(claim.terms[1])) continue;
      parents.emplace(find(claim.terms[0]), find(claim.terms[1]));
    }
    if (step.claim.kind == Kind::Equation) return find(step.claim.terms[0]) == find(step.claim.terms[1]);
    return original != nullptr && original->predicate == step.claim.predicate &&
           std::ranges::equal(original->terms, step.claim.terms, {}, find, find);
  }

  void check(Step& step) {
    demand(step.visits != 1, step.row, "rests on itself");
    if (step.visits > 0) return;
    step.visits = 1;
    for (const std::size_t premise : step.premises) check(steps_.at(premise));
    step.visits = 2;
    if (step.claim.kind == Kind::Absence) return demand(step.premises.empty(), step.row, "has premises");
    demand(step.row.label ? followsByRule(step) : followsByEquations(step), step.row, "does not follow");
  }

  std::vector<ast::Statement> statements_;
  std::map<std::size_t, Step> steps_;
  std::map<std::string, Invention> inventions_;  // by null
};

}  // namespace ontology::test
