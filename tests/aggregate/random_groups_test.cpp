// Random rules with aggregates, against an evaluator that tries every assignment.
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <random>
#include <set>

#include "support/fixture.hpp"

namespace ontology::test {
namespace {

using Tuple = std::vector<int>;  // each NULL is a negative number of its own
using Assignment = std::map<char, int>;

/// A term is a variable, `_` or a digit.
struct Pattern {
  char predicate;
  std::string terms;
  bool negated = false;
};

struct Braces {
  std::string function;
  bool distinct = false;
  std::vector<Pattern> atoms;  // they bind A
  std::optional<char> floor;   // adds `A >= floor`
};

class Sample {
 public:
  explicit Sample(unsigned seed) : random_(seed) {
    addTable('p', 2);
    addTable('q', 3);
    addTable('r', 1);
    if (pick(4) > 0) outer_.push_back(pick(2) == 0 ? Pattern{'r', "X"} : Pattern{'p', "XY"});
    for (const Pattern& atom : outer_) bound_ += atom.terms;
    outside_ = bound_;
    for (int count = 1 + pick(3); count > 0; --count) addBraces();
    std::string body;
    for (const Pattern& atom : outer_) body += textOf(atom) + ", ";
    for (const char variable : outside_) head_.emplace_back(1, variable);
    for (const Braces& braces : braces_) {
      head_.push_back("V" + std::to_string(head_.size()));
      body += head_.back() + " = " + textOf(braces) + ", ";
    }
    body.resize(body.size() - 2);
    rule = "out(" + joined(head_) + ") :- " + body + ".";
    fixture.add(rule);
  }

  /// For the columns from `first` on. With a `key`, only the facts that start with it.
  std::string query(std::size_t first, const std::string& key) const {
    Strings terms = head_;
    if (!key.empty()) terms[0] = key;
    return "?(" + joined({terms.begin() + static_cast<int>(first), terms.end()}) + ") :- out(" +
           joined(terms) + ").";
  }

  Strings expected(std::size_t first, std::optional<int> key) const {
    std::set<std::string> rows;
    forEachAssignment(outside_, {}, [&](const Assignment& assignment) {
      const std::optional<Tuple> fact = factFor(assignment);
      if (!fact || (key && (*fact)[0] != *key)) return;
      std::string row;
      for (std::size_t k = first; k < fact->size(); ++k) {
        if ((*fact)[k] < 0) return;
        row += (k == first ? "" : "|") + std::to_string((*fact)[k]);
      }
      rows.insert(row);
    });
    return {rows.begin(), rows.end()};
  }

  std::size_t groupColumns() const { return outside_.size(); }

  Fixture fixture;
  std::string rule;

 private:
  int pick(int choices) { return static_cast<int>(random_() % choices); }

  static std::string joined(const Strings& parts) {
    std::string text;
    for (const std::string& part : parts) text += (text.empty() ? "" : ", ") + part;
    return text;
  }

  static std::string textOf(const Pattern& atom) {
    Strings terms;
    for (const char term : atom.terms) terms.emplace_back(1, term);
    return (atom.negated ? "not " : "") + std::string(1, atom.predicate) + "(" + joined(terms) + ")";
  }

  static std::string textOf(const Braces& braces) {
    Strings literals;
    for (const Pattern& atom : braces.atoms) literals.push_back(textOf(atom));
    if (braces.floor) literals.push_back(std::string("A >= ") + *braces.floor);
    const std::string call =
        braces.function == "*" ? "count(*)" : braces.function + (braces.distinct ? "(distinct A)" : "(A)");
    return call + " { " + joined(literals) + " }";
  }

  void addTable(char predicate, std::size_t arity) {
    MemoryDatabase::Table table{std::string(1, predicate), std::vector(arity, Type::integer())};
    table.indexed = {0, static_cast<unsigned>(arity - 1)};
    std::set<Tuple>& facts = facts_[predicate];
    for (int rows = pick(8); rows > 0; --rows) {
      Tuple fact;
      auto& row = table.rows.emplace_back();
      while (fact.size() < arity) {
        const bool null = domain_.size() < 7 && pick(8) == 0;
        fact.push_back(null ? domain_.emplace_back(-static_cast<int>(domain_.size())) : pick(4));
        row.push_back(null ? std::nullopt : std::optional(std::to_string(fact.back())));
      }
      facts.insert(fact);
    }
    fixture.database.add(std::move(table));
  }

  void addBraces() {
    const Strings functions{"*", "count", "sum", "min", "max"};
    Braces& braces = braces_.emplace_back(Braces{functions[pick(5)], pick(3) == 0});
    Pattern first = pick(2) == 0 ? Pattern{'p', "A"} : Pattern{'q', "A"};
    while (first.terms.size() < (first.predicate == 'p' ? 2U : 3U)) first.terms += "XXXYB_1"[pick(7)];
    std::ranges::shuffle(first.terms, random_);
    for (const char variable : {'X', 'Y'}) {
      if (first.terms.find(variable) != std::string::npos && outside_.find(variable) == std::string::npos)
        outside_ += variable;
    }
    braces.atoms.push_back(first);
    const std::string known = "A2" + bound_;
    const auto anyKnown = [&] { return known[pick(static_cast<int>(known.size()))]; };
    if (pick(4) == 0) braces.atoms.push_back({'p', {anyKnown(), "B_"[pick(2)]}});
    if (pick(4) == 0) braces.atoms.push_back({'p', {anyKnown(), '_'}, true});
    if (pick(4) == 0) braces.floor = anyKnown();
  }

  void forEachAssignment(std::string variables, Assignment assignment,
                         const std::function<void(const Assignment&)>& visit) const {
    if (variables.empty()) return visit(assignment);
    const char variable = variables.back();
    variables.pop_back();
    for (const int value : domain_) {
      assignment[variable] = value;
      forEachAssignment(variables, assignment, visit);
    }
  }

  static int valueOf(char term, const Assignment& assignment) {
    return std::isdigit(term) != 0 ? term - '0' : assignment.at(term);
  }

  bool holds(const Pattern& atom, const Assignment& assignment) const {
    return atom.negated != std::ranges::any_of(facts_.at(atom.predicate), [&](const Tuple& fact) {
             for (std::size_t k = 0; k < fact.size(); ++k) {
               if (atom.terms[k] != '_' && fact[k] != valueOf(atom.terms[k], assignment)) return false;
             }
             return true;
           });
  }

  /// The value of A in each match.
  Tuple matchesOf(Braces braces, const Assignment& group) const {
    std::string locals;
    for (Pattern& atom : braces.atoms) {
      for (char& term : atom.terms) {
        if (term == '_' && !atom.negated) term = static_cast<char>('a' + locals.size());
        if (std::isalpha(term) != 0 && !group.contains(term) && locals.find(term) == std::string::npos)
          locals += term;
      }
    }
    Tuple inputs;
    forEachAssignment(locals, group, [&](const Assignment& match) {
      const int floor = braces.floor ? valueOf(*braces.floor, match) : 0;
      if (braces.floor && (floor < 0 || match.at('A') < floor)) return;
      if (std::ranges::all_of(braces.atoms, [&](const Pattern& atom) { return holds(atom, match); }))
        inputs.push_back(match.at('A'));
    });
    return inputs;
  }

  std::optional<Tuple> factFor(const Assignment& group) const {
    if (!std::ranges::all_of(outer_, [&](const Pattern& atom) { return holds(atom, group); }))
      return std::nullopt;
    Tuple fact;
    for (const char variable : outside_) fact.push_back(group.at(variable));
    std::string bound = bound_;
    for (const Braces& braces : braces_) {
      Tuple inputs = matchesOf(braces, group);
      if (!inputs.empty()) bound += braces.atoms[0].terms;
      std::ranges::sort(inputs);
      if (braces.function != "*") std::erase_if(inputs, [](int input) { return input < 0; });
      if (braces.function != "*" && braces.distinct)
        inputs.erase(std::unique(inputs.begin(), inputs.end()), inputs.end());
      if (braces.function == "min" || braces.function == "max") {
        if (inputs.empty()) return std::nullopt;
        fact.push_back(braces.function == "min" ? inputs.front() : inputs.back());
      } else {
        fact.push_back(braces.function == "sum" ? std::reduce(inputs.begin(), inputs.end())
                                                : static_cast<int>(inputs.size()));
      }
    }
    const auto isBound = [&](char variable) { return bound.find(variable) != std::string::npos; };
    return std::ranges::all_of(outside_, isBound) ? std::optional(fact) : std::nullopt;
  }

  std::mt19937 random_;
  Tuple domain_{0, 1, 2, 3};
  std::map<char, std::set<Tuple>> facts_;
  std::vector<Pattern> outer_;
  std::vector<Braces> braces_;
  std::string bound_;    // by the atoms outside the braces
  std::string outside_;  // those, and the groups that only braces bind
  Strings head_;
};

TEST(RandomAggregates, FollowTheDefinitions) {
  std::size_t answers = 0;
  for (unsigned seed = 0; seed < 150; ++seed) {
    Sample sample(seed);
    SCOPED_TRACE("seed " + std::to_string(seed) + ": " + sample.rule);
    Fixture& fixture = sample.fixture;
    if (seed % 5 == 0) fixture.settings.passes = Passes::none();
    // Without the groups, those that are NULL show too.
    for (const std::size_t first : {std::size_t{0}, sample.groupColumns()}) {
      const Strings all = sample.expected(first, std::nullopt);
      ASSERT_EQ(fixture.answers(sample.query(first, "")), all);
      answers += all.size();
    }
    if (sample.groupColumns() == 0) continue;
    ASSERT_EQ(fixture.answers(sample.query(1, "1")), sample.expected(1, 1));
    ASSERT_EQ(fixture.answers(sample.query(1, "$1"), Mode::Certain, {"2"}), sample.expected(1, 2));
  }
  EXPECT_GT(answers, 250U);
}

}  // namespace
}  // namespace ontology::test
