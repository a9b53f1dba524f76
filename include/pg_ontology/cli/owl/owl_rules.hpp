// Gives the rules of an OWL axiom their predicates, their constants and their tests of datatypes.
#pragma once

#include <functional>

#include "pg_ontology/cli/owl/class_expression.hpp"
#include "pg_ontology/cli/owl/datatype_tests.hpp"
#include "pg_ontology/language/axiom_rules.hpp"

namespace ontology::cli {

/// Whether two IRIs can name one individual although no owl:sameAs says so.
enum class Names : bool { Unique, MayCoincide };

/// What all the axioms of an import share.
struct OwlContext {
  Names names = Names::Unique;
  DataRanges ranges;
  std::set<std::string> dataProperties;
};

class OwlRules : public description::AxiomRules {
 public:
  /// `words` describes the axiom.
  OwlRules(OwlContext& context, std::function<std::string()> words)
      : AxiomRules(description::Heads::Split, {}), context_(context), words_(std::move(words)) {}

  std::vector<std::pair<std::string, Member>> values;  // the constants that rules give or ask of a property
  std::vector<GivenLiteral> literals;                  // those that they give

  bool isOpaque(const ClassExpression& restriction, description::Side side) const override;
  ast::Atom undecided() override { return undecidedMark(words_()); }
  bool mergesNames(const Role& role) const override;
  Role valuesIn(const Role& role, const ClassExpression& datatype) override;
  ast::Term constant(const Role& valueOf, const description::Constant& member) override;
  void noteValue(const ClassExpression& some, const ast::Term& term, std::vector<ast::Atom>& head) override;

 private:
  std::string predicateFor(const ClassExpression& expression, description::Side side) const override;
  ClassExpression otherValues(const ClassExpression& datatype) override {
    return context_.ranges.complement(datatype);
  }
  ast::Atom testValues(const ClassExpression& restriction, const ast::Term& term) override;

  OwlContext& context_;
  std::function<std::string()> words_;
};

}  // namespace ontology::cli
