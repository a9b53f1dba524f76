#include "pg_ontology/cli/sparql/probes.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <span>

#include "pg_ontology/cli/common/failure.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/language/braces.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology::cli {
namespace {

/// Whether variables connect all its atoms.
bool isConnected(const ast::Body& body) {
  std::set<std::string> reached;
  std::vector<const ast::Atom*> apart;
  for (const ast::Atom& atom : body.positive) apart.push_back(&atom);
  const auto isVariable = [](const ast::Term& term) { return term.kind == ast::Term::Kind::Variable; };
  const auto touches = [&](const ast::Atom* atom) {
    return std::ranges::any_of(
        atom->terms, [&](const ast::Term& term) { return isVariable(term) && reached.contains(term.text); });
  };
  for (auto next = apart.begin(); next != apart.end(); next = std::ranges::find_if(apart, touches)) {
    for (const ast::Term& term : (*next)->terms)
      if (isVariable(term)) reached.insert(term.text);
    apart.erase(next);
  }
  return apart.empty();
}

/// Whether what follows from one probe cannot reach another, so that one call can take them all. They could
/// meet only in a constant that rules conclude something about, or in a body of unconnected parts.
bool keepsProbesApart(const Stored& stored) {
  const auto isTop = [](const ast::Atom& atom) {
    return reservedName(atom.predicate) == "owl:topObjectProperty";
  };
  const auto hasConstant = [](const ast::Atom& atom) { return std::ranges::any_of(atom.terms, isConstant); };
  return std::ranges::all_of(stored.statements, [&](const ast::Statement& statement) {
    const auto* rule = std::get_if<ast::Rule>(&statement.content);
    if (rule == nullptr) return false;
    const ast::Body& body = rule->body;
    if (body.positive.empty() && body.conditions.empty()) return true;
    const auto equatesConstant = [](const ast::Equality& e) {
      return isConstant(e.left) || isConstant(e.right);
    };
    const auto assigns = [](const ast::Condition& c) { return c.comparison == Comparison::Equal; };
    const bool onlyFillsTop = rule->head.size() == 1 && isTop(rule->head.front());
    return (onlyFillsTop || isConnected(body)) && std::ranges::none_of(body.positive, isTop) &&
           std::ranges::none_of(rule->head, hasConstant) &&
           std::ranges::none_of(body.positive, hasConstant) &&
           std::ranges::none_of(rule->equalities, equatesConstant) &&
           std::ranges::none_of(body.conditions, assigns);
  });
}

void checkMonotone(const Stored& stored) {
  const auto differs = [](const ast::Condition& c) {
    return c.comparison == Comparison::NotEqual && c.match == ast::Condition::Match::None;
  };
  for (const ast::Statement& statement : stored.statements)
    forEachClause(statement, [&](const auto&, const ast::Body& body) {
      bool aggregates = false;
      ast::forEachBody(body, [&](const ast::Body& each) { aggregates = aggregates || &each != &body; });
      if (aggregates || !body.negative.empty() || std::ranges::any_of(body.conditions, differs))
        throw Failure("a query cannot ask for these axioms, since a rule uses " +
                          std::string(aggregates ? "an aggregate" : "not or !="),
                      "ontology_contains compares two queries.", Exit::Refused,
                      "The rule is: " + print(statement));
    });
}

class Prober {
 public:
  using Passed = std::vector<std::size_t>;
  /// Whether the tests that a predicate has passed among other probes are those that it would pass alone.
  using IsOwn = std::function<bool(std::size_t, const Passed&)>;

  /// The predicates are properties if there is an `end`, and classes otherwise.
  Prober(const Catalog& catalog, const std::vector<std::string>& predicates,
         const std::vector<std::string>& tests, std::optional<ProbeEnd> end, IsOwn isOwn)
      : results(predicates.size()),
        catalog_(catalog),
        predicates_(predicates),
        values_(end ? "!S, !O" : "!S"),
        isOwn_(std::move(isOwn)) {
    const char* ends = end == ProbeEnd::Both ? "(S, O)" : end == ProbeEnd::Object ? "(O)" : "(S)";
    for (std::size_t i = 0; i < tests.size(); ++i)
      query_ += "?(P, " + std::to_string(i) + ") :- <$probe>(P, " + (end ? "S, O" : "S") + "), " +
                printPredicate(tests[i]) + ends + ".\n";
    if (tests.empty()) query_ = "? :- 0 = 1.";
  }

  /// Those that may have disturbed each other are tried again by halves.
  void probe(std::span<const std::size_t> batch) {
    if (batch.empty()) return;
    const bool hasModel = attempt(batch);
    if (batch.size() == 1) {
      results[batch.front()].impossible = !hasModel;
      return;
    }
    std::vector<std::size_t> open;
    std::ranges::copy_if(batch, std::back_inserter(open),
                         [&](std::size_t i) { return !hasModel || !isOwn_(i, results[i].passed); });
    probe(std::span(open).first(open.size() / 2));
    probe(std::span(open).subspan(open.size() / 2));
  }

  std::vector<ProbeResult> results;

 private:
  bool attempt(std::span<const std::size_t> batch) {
    std::string text;
    for (const std::size_t i : batch) {
      results[i].passed.clear();
      text += printPredicate(predicates_[i]) + "(" + values_ + "), <$probe>(" + std::to_string(i) + ", " +
              values_ + ").\n";
    }
    Connection& connection = catalog_.connection();
    bool hasModel = true;
    connection.run("SAVEPOINT probe");
    try {
      for (const Fields& row : catalog_.call("ontology_answer", {text + query_}, "answer[1], answer[2]"))
        results.at(std::stoul(row[0].value_or(""))).passed.push_back(std::stoul(row[1].value_or("")));
    } catch (const Failure& failure) {
      if (failure.exit != Exit::NoModel) throw;
      connection.run("ROLLBACK TO probe");
      hasModel = false;
    }
    connection.run("RELEASE probe");
    for (const std::size_t i : batch) std::ranges::sort(results[i].passed);
    return hasModel;
  }

  const Catalog& catalog_;
  const std::vector<std::string>& predicates_;
  std::string values_, query_;
  IsOwn isOwn_;
};

}  // namespace

std::vector<ProbeResult> probeProperties(const Catalog& catalog, const Stored& stored,
                                         const std::vector<std::string>& properties,
                                         const std::vector<std::string>& tests, ProbeEnd end) {
  checkMonotone(stored);
  catalog.requireModel();
  Prober prober(catalog, properties, tests, end, [](std::size_t, const Prober::Passed&) { return true; });
  std::vector<std::size_t> all(properties.size());
  std::iota(all.begin(), all.end(), 0);
  if (keepsProbesApart(stored))
    prober.probe(all);
  else
    for (const std::size_t& one : all) prober.probe({&one, 1});
  return std::move(prober.results);
}

// Further probes only add to what follows. So one that gains nothing among others gains nothing alone.
void probeClasses(const Catalog& catalog, const Stored& stored, const std::vector<std::string>& classes,
                  std::map<std::size_t, ProbeResult>& known) {
  checkMonotone(stored);
  catalog.requireModel();
  Prober prober(catalog, classes, classes, std::nullopt, [&](std::size_t i, const Prober::Passed& passed) {
    return std::ranges::includes(known.at(i).passed, passed);
  });
  std::vector<std::size_t> possible;
  for (const auto& [i, result] : known)
    if (!result.impossible) possible.push_back(i);
  prober.probe(possible);
  for (const std::size_t i : possible) known[i] = std::move(prober.results[i]);
}

}  // namespace ontology::cli
