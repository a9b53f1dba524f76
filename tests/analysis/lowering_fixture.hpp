#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "support/lowered.hpp"

namespace ontology::test {

/// Has the tables staff(bigint, text, date), boss(bigint, bigint) and weight(text, float, numeric).
class LoweringFixture : public testing::Test {
 protected:
  LoweringFixture() {
    database.add({"staff", {kInt4, Type::text(), MemoryDatabase::date()}});
    database.add({"boss", {kInt4, kInt4}});
    database.add({"weight", {Type::text(), Type::floating(), Type::decimal()}});
  }

  const Program& load(std::string_view stored, std::string_view query = "",
                      const std::vector<std::string>& parameters = {}) {
    lowered = lowerText(stored, query, database, dictionary, parameters);
    return lowered.program;
  }

  /// The SQLSTATE, message, detail and hint, or "ok".
  std::string outcome(std::string_view stored, std::string_view query = "",
                      const std::vector<std::string>& parameters = {}) {
    try {
      load(stored, query, parameters);
      return "ok";
    } catch (const Error& error) {
      return std::string(sqlstate(error.code())) + " " + error.what() + "\n" + error.detail() + "\n" +
             error.hint();
    }
  }

  const Predicate& predicate(std::string_view name) const {
    return lowered.program.predicates[findPredicate(lowered.program, name)];
  }

  static std::string show(const Type& type) {
    constexpr const char* kKinds[] = {"unknown", "text", "integer", "decimal", "float", "date", "mixed"};
    return kKinds[static_cast<int>(type.kind)];
  }

  /// Text is quoted, and a date is marked.
  std::string show(Value value) const {
    const std::string spelling = dictionary.spelling(value);
    if (dictionary.family(value) == Family::Text) return "'" + spelling + "'";
    return dictionary.family(value) == Family::Number ? spelling : "date " + spelling;
  }

  template <class T>
  std::string show(const std::vector<T>& parts) const {
    std::string text;
    for (const T& part : parts) text += (text.empty() ? "" : ", ") + show(part);
    return text;
  }

  std::string show(const Rule& rule) const {
    std::string text;
    for (const Atom& atom : rule.head) text += show(atom, rule) + " ";
    for (const auto& [left, right] : rule.equalities)
      text += show(left, rule) + "=" + show(right, rule) + " ";
    text += ":-";
    for (const Atom& atom : rule.body.positive) text += " " + show(atom, rule);
    for (const Atom& atom : rule.body.negative) text += " not " + show(atom, rule);
    for (const auto& [comparison, left, right, onFailure] : rule.body.conditions) {
      constexpr const char* kSigns[] = {"=", "!=", "<", "<=", ">", ">="};
      text += " " + show(left, rule) + kSigns[static_cast<int>(comparison)] + show(right, rule);
    }
    return text;
  }

  std::string rules(std::string_view stored, std::string_view query = "",
                    const std::vector<std::string>& parameters = {}) {
    return show(load(stored, query, parameters).rules);
  }

  std::string answerTypes(std::string_view stored, std::string_view query,
                          const std::vector<std::string>& parameters = {}) {
    load(stored, query, parameters);
    return show(lowered.program.predicates[lowered.query.value()].types);
  }

  std::string facts(std::string_view stored, std::string_view name, std::string_view query = "") {
    load(stored, query);
    return show(predicate(name).facts->values);
  }

  static constexpr Type kInt4{Type::Kind::Integer, Family::Number, 23};
  MemoryDatabase database;
  Dictionary dictionary;
  Lowered lowered;

 private:
  std::string show(Term term, const Rule& rule) const {
    return term.isVariable() ? rule.variables[term.variable()] : show(term.value());
  }

  std::string show(const Atom& atom, const Rule& rule) const {
    std::string terms;
    for (const Term term : atom.terms) terms += (terms.empty() ? "" : ",") + show(term, rule);
    return lowered.program.predicates[atom.predicate].name + "(" + terms + ")";
  }

  std::string show(const Expression& expression, const Rule& rule) const {
    if (expression.isTerm()) return show(expression.term, rule);
    return "(" + show(expression.operands[0], rule) + "+-*/|"[static_cast<int>(expression.op)] +
           show(expression.operands[1], rule) + ")";
  }
};

/// Matches an outcome() with this SQLSTATE that mentions all the parts.
template <class... Parts>
auto failsWith(const char* state, const Parts&... parts) {
  return testing::AllOf(testing::StartsWith(state), testing::HasSubstr(""), testing::HasSubstr(parts)...);
}

}  // namespace ontology::test
