#include "unknowns.hpp"

#include <algorithm>
#include <set>

#include "aggregates.hpp"
#include "pg_ontology/analysis/affected.hpp"
#include "pg_ontology/base/graph.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/literals.hpp"

namespace ontology {
namespace {

/// Restricts to constants each variable whose NULLs could only lead to facts that nothing can use.
void dropUselessNulls(Program& program, const std::vector<Position>& nullable) {
  const NullFlow flow(program, nullable);
  const Positions positions(program);
  std::vector<Variables> useless;
  for (const Rule& rule : program.rules) useless.push_back(flow.harmful(rule));

  std::vector<bool> useful(positions.size());
  for (bool changed = true; std::exchange(changed, false);) {
    for (std::size_t r = 0; r < program.rules.size(); ++r) {
      poll();
      const Rule& rule = program.rules[r];
      Variables passed = useless[r];
      forEachOccurrence(rule.head, [&](Position position, Variable variable) {
        if (!useful[positions.of(position)]) std::erase(passed, variable);
      });
      if (passed.empty()) continue;
      const auto use = [&](Position position, Variable variable) {
        if (contains(passed, variable)) useful[positions.of(position)] = true;
      };
      forEachOccurrence(rule.body.positive, use);
      forEachOccurrence(rule.body.negative, use);
      useless[r] = subtract(useless[r], passed);
      changed = true;
    }
  }
  for (std::size_t r = 0; r < program.rules.size(); ++r) {
    for (const Variable variable : useless[r])
      program.rules[r].body.restrictions.push_back({variable, Restriction::Sort::Constant});
  }
}

bool comparesVariables(const Condition& condition) {
  return condition.left.isTerm() && condition.right.isTerm() && condition.left.term.isVariable() &&
         condition.right.term.isVariable();
}

/// By rule: the variables whose NULLs can meet themselves, there or in a rule that they come from or go to.
/// Those in `toldApart`, which is by rule too, are known to.
std::vector<Variables> variablesToSplit(const Program& program, const NullFlow& flow,
                                        const std::vector<Variables>& toldApart) {
  const Positions positions(program);
  Graph graph(positions.size());  // then the variables of each rule
  std::vector<std::uint32_t> meeting;
  std::vector<std::size_t> first;
  for (const Rule& rule : program.rules) {
    const std::size_t base = first.emplace_back(graph.size());
    graph.resize(base + rule.variables.size());
    const Variables harmful = flow.harmful(rule);
    for (const Variable variable : intersect(toldApart[first.size() - 1], harmful))
      meeting.push_back(base + variable);
    const auto link = [&](Position position, Variable variable) {
      if (!contains(harmful, variable) || isStored(program.predicates[position.predicate])) return;
      graph[base + variable].push_back(positions.of(position));
      graph[positions.of(position)].push_back(base + variable);
    };
    std::vector<bool> seen(rule.variables.size());
    forEachOccurrence(rule.head, link);
    forEachOccurrence(rule.body.positive, [&](Position position, Variable variable) {
      link(position, variable);
      if (seen[variable] && contains(harmful, variable)) meeting.push_back(base + variable);
      seen[variable] = true;
    });
    forEachOccurrence(rule.body.negative, [&](Position position, Variable variable) {
      if (!flow.at(position).intersects(flow.of(rule, variable))) return;
      link(position, variable);
      meeting.push_back(base + variable);
    });
    for (const Condition& condition : rule.body.conditions) {
      if (!comparesVariables(condition)) continue;
      const Variable left = condition.left.term.variable();
      const Variable right = condition.right.term.variable();
      if (!flow.of(rule, left).intersects(flow.of(rule, right))) continue;
      meeting.push_back(base + left);
      meeting.push_back(base + right);
    }
  }

  const std::vector<bool> reached = reachable(graph, std::move(meeting));
  std::vector<Variables> split(program.rules.size());
  for (std::size_t r = 0; r < split.size(); ++r) {
    for (std::size_t v = 0; v < program.rules[r].variables.size(); ++v) {
      if (reached[first[r] + v]) split[r].emplace_back(v);
    }
  }
  return split;
}

/// Each NULL is a group of its own, and makes a match differ from all others. SQL can tell the latter without
/// numbers if the matches are rows of tables.
std::vector<Variables> variablesToSplit(const DatalogQuery& query, const NullFlow& flow) {
  const Program& program = query.program;
  std::vector<Variables> toldApart(program.rules.size());
  std::vector<std::size_t> counting;
  for (std::size_t r = 0; r < program.rules.size(); ++r) {
    const Rule& rule = program.rules[r];
    if (!query.isGroupRule(rule)) continue;
    toldApart[r] = headVariables(rule);
    if (!query.aggregations.at(rule.head[0].predicate)->ignoresRepeats()) counting.push_back(r);
  }
  std::vector<Variables> split = variablesToSplit(program, flow, toldApart);
  if (counting.empty()) return split;
  const auto byHead = rulesByHead(program);
  for (const std::size_t r : counting) {
    const Body& body = program.rules[r].body;
    std::vector<const Rule*> rules;
    for (const std::size_t each : byHead[body.positive[0].predicate]) rules.push_back(&program.rules[each]);
    if (!split[r].empty() || joinOfSources(program, rules) == nullptr) toldApart[r] = variablesOf(body);
  }
  return variablesToSplit(program, flow, toldApart);
}

class CaseWriter {
 public:
  CaseWriter(SqlPlan& plan, RewriteBudget& budget)
      : plan_(plan), program_(plan.query.program), budget_(budget) {}

  void run(const NullFlow& flow) {
    constexpr std::size_t kMostVariables = 10;
    const std::vector<Variables> split = variablesToSplit(plan_.query, flow);
    const std::vector<Rule> rules = std::exchange(program_.rules, {});
    for (std::size_t r = 0; r < rules.size(); ++r) {
      const auto note = [&](Position position, Variable variable) {
        if (contains(split[r], variable) && flow.at(position).any() &&
            !program_.predicates[position.predicate].inputs.empty())
          numberedArguments_[position.predicate].insert(position.argument);
      };
      forEachOccurrence(rules[r].body.positive, note);
      forEachOccurrence(rules[r].body.negative, note);
    }
    for (std::size_t r = 0; r < rules.size(); ++r) {
      if (split[r].size() > kMostVariables) throw RewriteBudget::Exhausted{};
      for (unsigned choice = 0; choice < 1U << split[r].size(); ++choice) {
        Variables unknown;
        for (std::size_t i = 0; i < split[r].size(); ++i) {
          if ((choice >> i & 1) != 0) unknown.push_back(split[r][i]);
        }
        addCase(rules[r], unknown, subtract(split[r], unknown));
      }
    }
  }

 private:
  using Arguments = std::set<unsigned>;

  void addCase(Rule rule, const Variables& unknown, const Variables& known) {
    budget_.spend(rule);
    const auto isUnknown = [&](Term term) { return term.isVariable() && contains(unknown, term.variable()); };
    auto& aggregations = plan_.query.aggregations;
    const auto aggregated = aggregations.find(rule.head[0].predicate);
    forEachAtom(rule, [&](Atom& atom) {
      Arguments arguments;
      for (unsigned k = 0; k < atom.terms.size(); ++k) {
        if (isUnknown(atom.terms[k])) arguments.insert(k);
      }
      if (!arguments.empty()) atom.predicate = caseOf(atom.predicate, arguments, rule.origin);
    });
    if (aggregated != aggregations.end()) {
      aggregations.insert({rule.head[0].predicate, aggregated->second});
      const Aggregation& aggregation = *aggregated->second;
      const auto lacksValue = [&](const Expression& each) {
        return !intersect(variablesOf(each), unknown).empty();
      };
      if (std::ranges::any_of(aggregation.arguments, lacksValue)) {
        if (!hasZero(aggregation)) return;
        plan_.skipped.insert(rule.body.positive[0].predicate);
      }
    }
    // An unknown value compares with a known one as an invented value does.
    for (auto& [comparison, left, right, onFailure] : rule.body.conditions) {
      const bool leftUnknown = left.isTerm() && isUnknown(left.term);
      if (leftUnknown != (right.isTerm() && isUnknown(right.term)))
        (leftUnknown ? left : right).term = slotTerm(0);
    }
    for (const Variable variable : known)
      rule.body.restrictions.push_back({variable, Restriction::Sort::Constant});
    if (settleBody(rule)) program_.rules.push_back(std::move(rule));
  }

  /// The facts that have unknown values at these arguments, with numbers for them.
  PredicateId caseOf(PredicateId whole, const Arguments& arguments, OriginId origin) {
    if (const auto known = cases_.find({whole, arguments}); known != cases_.end()) return known->second;
    const std::size_t arity = program_.predicates[whole].arity();
    const PredicateId part = program_.addAuxiliary(program_.predicates[whole].name + "_unknown", arity);
    cases_[{whole, arguments}] = part;
    const Arguments& numbered = numberedArguments_[whole];
    if (!std::ranges::includes(numbered, arguments)) return part;

    Rule rule = copyRule(part, numberedRows(whole), arity + numbered.size(), origin);
    rule.head[0].terms.resize(arity);
    for (const unsigned k : arguments) {
      const Variable number(arity + std::distance(numbered.begin(), numbered.find(k)));
      rule.head[0].terms[k] = number;
      rule.body.restrictions.push_back({number, Restriction::Sort::Constant});
    }
    program_.rules.push_back(std::move(rule));
    return part;
  }

  PredicateId numberedRows(PredicateId source) {
    if (const auto known = cases_.find({source, {}}); known != cases_.end()) return known->second;
    Input input = program_.predicates[source].inputs[0];
    const std::size_t arity = input.columns.size();
    for (const unsigned k : numberedArguments_[source]) input.columns.push_back(unsigned{input.columns[k]});
    const PredicateId rows =
        program_.addAuxiliary(program_.predicates[source].name + "_nulls", input.columns.size());
    program_.predicates[rows].inputs = {std::move(input)};
    plan_.numbered[rows] = arity;
    return cases_[{source, {}}] = rows;
  }

  SqlPlan& plan_;
  Program& program_;
  RewriteBudget& budget_;
  std::map<PredicateId, Arguments> numberedArguments_;
  std::map<std::pair<PredicateId, Arguments>, PredicateId> cases_;
};

}  // namespace

void splitUnknowns(SqlPlan& plan, RewriteBudget& budget) {
  Program& program = plan.query.program;
  const std::vector<Position> nullable = nullablePositions(program);
  if (nullable.empty()) return;
  dropUselessNulls(program, nullable);
  CaseWriter(plan, budget).run(NullFlow(program, nullable));
}

}  // namespace ontology
