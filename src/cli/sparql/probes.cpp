#include "pg_ontology/cli/sparql/probes.hpp"

#include <algorithm>

#include "pg_ontology/cli/common/failure.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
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
    return std::ranges::any_of(atom->terms,
                               [&](const ast::Term& term) { return isVariable(term) && reached.contains(term.text); });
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
  const auto isTop = [](const ast::Atom& atom) { return reservedName(atom.predicate) == "owl:topObjectProperty"; };
  const auto hasConstant = [](const ast::Atom& atom) { return std::ranges::any_of(atom.terms, isConstant); };
  return std::ranges::all_of(stored.statements, [&](const ast::Statement& statement) {
    const auto* rule = std::get_if<ast::Rule>(&statement.content);
    if (rule == nullptr) return false;
    const ast::Body& body = rule->body;
    if (body.positive.empty() && body.conditions.empty()) return true;
    const auto equatesConstant = [](const ast::Equality& e) { return isConstant(e.left) || isConstant(e.right); };
    const auto assigns = [](const ast::Condition& c) { return c.comparison == Comparison::Equal; };
    const bool onlyFillsTop = rule->head.size() == 1 && isTop(rule->head.front());
    return (onlyFillsTop || isConnected(body)) && std::ranges::none_of(body.positive, isTop) &&
           std::ranges::none_of(rule->head, hasConstant) && std::ranges::none_of(body.positive, hasConstant) &&
           std::ranges::none_of(rule->equalities, equatesConstant) && std::ranges::none_of(body.conditions, assigns);
  });
}

void checkMonotone(const Stored& stored) {
  const auto differs = [](const ast::Condition& c) { return c.comparison == Comparison::NotEqual; };
  for (const ast::Statement& statement : stored.statements)
    forEachClause(statement, [&](const auto&, const ast::Body& body) {
      if (!body.negative.empty() || std::ranges::any_of(body.conditions, differs))
        throw Failure("a query cannot ask for the axioms of properties, since a rule uses not or !=",
                      "ontology_contains compares two queries.", Exit::Refused, "The rule is: " + print(statement));
    });
}

class Prober {
 public:
  Prober(const Catalog& catalog, const std::vector<std::string>& properties,
         const std::vector<std::string>& tests, ProbeEnd end)
      : results(properties.size()), catalog_(catalog), properties_(properties) {
    const char* ends = end == ProbeEnd::Both ? "(S, O)" : end == ProbeEnd::Subject ? "(S)" : "(O)";
    for (std::size_t i = 0; i < tests.size(); ++i)
      query_ += "?(P, " + std::to_string(i) + ") :- <$probe>(P, S, O), " + printPredicate(tests[i]) + ends + ".\n";
    if (tests.empty()) query_ = "? :- 0 = 1.";
  }

  /// If the probes leave no model, halving finds those that are to blame.
  void probe(std::size_t first, std::size_t last) {
    if (first == last || attempt(first, last)) return;
    if (last - first == 1) {
      results[first].impossible = true;
      return;
    }
    probe(first, (first + last) / 2);
    probe((first + last) / 2, last);
  }

  std::vector<ProbeResult> results;

 private:
  bool attempt(std::size_t first, std::size_t last) {
    std::string text;
    for (std::size_t i = first; i < last; ++i)
      text += printPredicate(properties_[i]) + "(!S, !O), <$probe>(" + std::to_string(i) + ", !S, !O).\n";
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
    return hasModel;
  }

  const Catalog& catalog_;
  const std::vector<std::string>& properties_;
  std::string query_;
};

}  // namespace

std::vector<ProbeResult> probeProperties(const Catalog& catalog, const Stored& stored,
                                         const std::vector<std::string>& properties,
                                         const std::vector<std::string>& tests, ProbeEnd end) {
  checkMonotone(stored);
  catalog.requireModel();
  Prober prober(catalog, properties, tests, end);
  if (keepsProbesApart(stored))
    prober.probe(0, properties.size());
  else
    for (std::size_t i = 0; i < properties.size(); ++i) prober.probe(i, i + 1);
  return std::move(prober.results);
}

}  // namespace ontology::cli
