#include "pg_ontology/aggregate/grouped_scan.hpp"

#include <algorithm>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/dependencies.hpp"

namespace ontology {

std::optional<GroupedScan> groupedScanFor(const Program& program, const Aggregate& aggregate) {
  const Aggregation& aggregation = *aggregate.aggregation;
  const Rule* rule = onlyRuleFor(program, aggregate.matches);
  if (rule == nullptr || !readsOneAtom(*rule) || aggregation.function == Aggregation::Function::Host)
    return std::nullopt;
  const Atom& atom = rule->body.positive[0];
  const Predicate& table = program.predicates[atom.predicate];
  const auto addsToTable = [&](const Rule& each) {
    return std::ranges::count(each.head, atom.predicate, &Atom::predicate) > 0;
  };
  if (table.inputs.size() != 1 || table.facts != nullptr || std::ranges::any_of(program.rules, addsToTable))
    return std::nullopt;
  const Input& input = table.inputs[0];
  const Source& source = (*program.sources)[input.source];
  if (source.isComputed() || source.slice || source.labelsNulls || source.fault) return std::nullopt;

  const auto columnFor = [&](std::size_t k) {
    return input.columns[std::ranges::find(atom.terms, rule->head[0].terms[k]) - atom.terms.begin()];
  };
  GroupedScan scan{.source = input.source, .schema = source.columns, .aggregation = aggregate.aggregation};
  while (scan.group.size() < groupArity(program, aggregate))
    scan.group.push_back(columnFor(scan.group.size()));
  for (const Expression& argument : aggregation.arguments) {
    if (!argument.isTerm() || !argument.term.isVariable()) return std::nullopt;
    scan.argument = columnFor(argument.term.variable());
  }
  return scan;
}

Rows runGroupedScan(const GroupedScan& scan, Context& context) {
  using enum Aggregation::Function;
  const Aggregation::Function function = scan.aggregation->function;
  Dictionary& dictionary = context.dictionary;
  const std::size_t arity = scan.group.size();
  Rows results(arity + 1);
  const bool dry = context.trace != nullptr && context.trace->dry;
  const Rows groups = dry ? Rows() : context.database.group(scan, dictionary);
  for (const Row row : groups) {
    poll();
    Value value = function == Sum && row[arity] == Value::none() ? Value::small(0) : row[arity];
    if (value == Value::none()) continue;
    if (function == Avg) {
      value =
          dictionary.number(number::apply(Operator::Divide, Type::Kind::Decimal, dictionary.spelling(value),
                                          dictionary.spelling(row[arity + 1])));
    }
    *std::ranges::copy(row.first(arity), results.extend(1)).out = value;
  }
  if (context.trace != nullptr) {
    std::vector<unsigned> columns = scan.group;
    if (scan.argument) columns.push_back(*scan.argument);
    context.trace->sources.push_back({scan.source, std::move(columns), groups.size(), 0, true});
  }
  return results;
}

}  // namespace ontology
