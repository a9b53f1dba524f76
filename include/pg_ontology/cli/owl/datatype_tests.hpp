// Axioms about datatypes. Rules cannot ask for the type of a value, so two auxiliary predicates say that a
// subject has a value of a property within or outside a data range. The import states them of its literals,
// comparisons derive them from rows, and further rules from the values that axioms give.
#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "pg_ontology/cli/owl/data_ranges.hpp"
#include "pg_ontology/language/ast.hpp"

namespace ontology::cli {

ast::Atom valueWithin(const ast::Term& subject, const std::string& property, const std::string& datatype);
ast::Atom valueOutside(const ast::Term& subject, const std::string& property, const std::string& datatype);

/// A literal that an axiom gives a property, under the name that its rule passes to valueWithin().
struct GivenLiteral {
  std::string property;
  std::string name;
  Literal literal;
};

/// The steps are observe(), complete(), judge() for each literal, factsOf() for each, and compare().
class DatatypeTests {
 public:
  static constexpr const char* kWithin = "$value within";
  static constexpr const char* kOutside = "$value outside";

  explicit DatatypeTests(DataRanges& ranges) : ranges_(ranges) {}

  /// Takes note of the tests that a rule makes, and of what it says of properties. Returns whether a test is
  /// new. The rule must stay where it is.
  bool observe(const ast::Rule& rule);
  void addLiteral(GivenLiteral literal) { literals_.push_back(std::move(literal)); }
  /// Where the body holds, a rule gives the property a value whose datatype it does not tell.
  void addUntyped(const std::string& property, ast::Body body) {
    untyped_.emplace_back(property, std::move(body));
  }

  /// Adds the rules that decide the tests from subproperties, restrictions and the values that axioms give.
  void complete();
  /// Whether the next steps need its literals.
  bool concerns(const std::string& property) const { return properties_.contains(property); }
  /// Finds out whether comparisons alone would take the literal for what it is.
  void judge(const std::string& property, const Literal& literal);
  /// What holds of a subject with that value. Each atom lacks the subject; one with no terms takes the value.
  std::vector<ast::Atom> factsOf(const std::string& property, const Literal& literal);
  /// Adds the comparisons.
  void compare();

  std::vector<ast::Rule> rules;
  std::vector<ast::Rule> obsolete;                         // an earlier import may have stored these
  std::vector<std::pair<std::string, Literal>> mentioned;  // by `rules`, as values of a property

 private:
  struct Test {
    std::string predicate;
    std::string datatype;

    ast::Atom atom(const ast::Term& subject, const std::string& property) const;
    friend auto operator<=>(const Test&, const Test&) = default;
  };
  /// All values of a property lie in a set, for each X of which the premise holds. A range has no premise.
  struct Restriction {
    const ValueSet* values;
    std::vector<ast::Atom> premise;
  };
  /// A rule that invents `count` different values in a datatype, or with no datatype any values.
  struct Invention {
    const ast::Rule* rule;
    ast::Term subject;
    std::string datatype;
    unsigned count;
  };
  /// X has at most `count` values, if the premise holds.
  struct Limit {
    unsigned count;
    std::vector<ast::Atom> premise;
  };
  /// What comparisons derive of X and its value V.
  struct Compared {
    std::string name;
    ValueSet values;
    ValueSet::Intervals intervals;
    ast::Atom head;
  };
  struct Property {
    std::set<std::string> above;                    // its superproperties, and itself
    std::map<Test, std::optional<ValueSet>> tests;  // each with the values that pass it, if those are known
    std::vector<Restriction> restrictions;
    ValueSet range = ValueSet::all();
    std::vector<std::string> parts;  // see DataRanges::Part
    std::vector<Compared> compared;
    bool limitsCases = false;      // a cardinality may merge values that tests tell apart
    bool guarded = false;          // comparisons must pass over its literals
    std::set<std::string> tables;  // which hold those
  };
  /// Properties that subproperty axioms connect.
  struct Group {
    std::vector<std::string> members;
    std::vector<ValueSet> cuts;  // all ranges that are tested, counted or given
    bool compares = false;
    std::size_t few = 0;  // a set of this size is taken value by value
  };

  void observeHead(const ast::Rule& rule);
  void observeLimit(const ast::Rule& rule);
  bool addTest(const std::string& property, const Test& test);
  std::set<std::string> reached(const std::string& property, bool down, bool up);
  Group groupOf(const std::string& property);
  void inheritRestrictions(const Group& group);
  void inheritTests(const Group& group);
  void decide(const std::string& property, const std::string& name, const ValueSet& values,
              const std::vector<ast::Atom>& body, const ValueSet* wider,
              std::span<const Restriction> restrictions);
  void decideAll(const std::string& property, const std::string& name, const ValueSet& values,
                 const std::vector<ast::Atom>& body, const ValueSet* wider);
  /// Where the body holds, X has the literal as a value.
  void noteConstant(const std::string& property, const Literal& literal, const std::vector<ast::Atom>& body);
  static bool isMisjudged(const Property& property, const Literal& literal);
  std::vector<std::string> partsHolding(const std::string& property, const ValueSet& values);
  const ValueSet& valuesOfPart(const std::string& part);
  ValueSet valuesOf(const std::string& property, const Invention& invention);
  void giveUp(const std::string& property, const std::string& reason, ast::Body body);

  // In value_cases.cpp.
  void limitCases(const Group& group, const std::string& property, const std::string& counted);
  bool hasFreeValue(const Group& group, const std::string& property, const ValueSet& values, unsigned count);
  void splitCases(const Group& group, const std::string& property, const Invention& invention);
  ast::Atom addCase(const std::string& property, const ValueSet& values, const Literal* only,
                    const Invention& invention);

  static constexpr const char* kInCase = "$value in case";  // as kWithin, but no axiom asks
  static constexpr std::string_view kCase = "$case ";
  /// Horn rules follow each combination of restrictions, so only up to this many different ones.
  static constexpr std::size_t kMostRestrictions = 6;
  /// Those with a premise.
  static std::set<const ValueSet*> conditionalSets(const Property& property);

  DataRanges& ranges_;
  std::map<std::string, Property> properties_;  // those in a group with a test, a part or a given datatype
  std::multimap<std::string, std::string> subs_, supers_;
  std::map<std::string, std::vector<Invention>> inventions_;
  std::map<std::string, std::vector<Limit>> limits_;
  std::map<std::string, std::set<std::string>> asked_;  // the constants that bodies have as values
  std::set<std::string> joined_;                        // keys and disjointness compare their values
  std::set<std::string> cases_;                         // those that have their rules
  std::vector<GivenLiteral> literals_;
  std::vector<std::pair<std::string, ast::Body>> untyped_;
};

}  // namespace ontology::cli
