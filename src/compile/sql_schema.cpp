#include "sql_schema.hpp"

#include "aggregates.hpp"
#include "clauses.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/rewrite/sideways.hpp"

namespace ontology::sql {

Schema::Schema(const SqlPlan& plan, const Operands& operands)
    : plan_(plan),
      operands_(operands),
      components_(stronglyConnected(dependencyGraph(program()))),
      rules_(program().predicates.size()),
      groups_(components_.cyclic.size()),
      relations_(rules_.size()),
      seeded_(seededPredicates(program())),
      typed_(rules_.size()) {
  for (const Rule& rule : program().rules) rules_[rule.head[0].predicate].push_back(&rule);
  for (std::size_t p = 0; p < rules_.size(); ++p) {
    if (!rules_[p].empty() || isStored(program().predicates[p])) groups_[components_.of[p]].emplace_back(p);
  }
  std::erase_if(groups_, std::mem_fn(&Goals::empty));
  for (const Goals& group : groups_) {
    for (const PredicateId predicate : group) describe(predicate);
    inferTypes(group);
  }
  // A date that joins with a timestamp is shown as the query's type says.
  std::vector<Relation::Column>& answer = relations_[plan.query.answer].columns;
  for (std::size_t k = 0; k < answer.size(); ++k) {
    const Type& declared = program().predicates[plan.query.answer].types[k];
    if (declared.kind == Type::Kind::Host) answer[k].traits.type = declared;
  }
}

Error Schema::refusal(const Inexact& inexact, std::string detail) {
  return {ErrorCode::Unsupported, "the query has no SQL rewriting: " + inexact.reason, std::move(detail),
          "Use the target 'datalog', or leave the query to the engine. A bound view can cast or compute a "
          "column."};
}

bool Schema::isTable(PredicateId predicate) const {
  return !program().predicates[predicate].inputs.empty() && !plan_.numbered.contains(predicate);
}

const Aggregation* Schema::aggregationOf(PredicateId predicate) const {
  const auto found = plan_.query.aggregations.find(predicate);
  return found == plan_.query.aggregations.end() ? nullptr : found->second.get();
}

const Rule* Schema::inlinedBy(const Rule& groupRule) const {
  const std::vector<const Rule*>& rules = rules_[groupRule.body.positive[0].predicate];
  if (rules.size() == 1 && aggregationOf(groupRule.head[0].predicate)->ignoresRepeats()) return rules[0];
  const Rule* join = joinOfSources(program(), rules);
  const auto readsTable = [&](const Atom& atom) { return isTable(atom.predicate); };
  return join != nullptr && std::ranges::all_of(join->body.positive, readsTable) ? join : nullptr;
}

std::vector<Grouping::Part> Schema::partsOf(PredicateId result) const {
  std::vector<Grouping::Part> parts;
  for (const Rule* groupRule : rules_[result]) {
    const Atom& matches = groupRule->body.positive[0];
    const Rule* inlined = inlinedBy(*groupRule);
    parts.push_back({inlined != nullptr ? *inlined : derivedRule(*groupRule, matches, groupRule->body),
                     plan_.skipped.contains(matches.predicate)});
  }
  return parts;
}

Relation Schema::tableOf(const Input& input) const {
  SqlDialect& dialect = operands_.dialect();
  const Source& source = (*program().sources)[input.source];
  Relation table{.name = dialect.relation(input.source), .foreign = source.foreign};
  const auto column = [&](unsigned c) {
    const Source::Column& described = source.columns[c];
    SqlDialect::Column traits = dialect.column(input.source, c);
    traits.type.family = described.type.family;  // the program may have converted it
    return Relation::Column{dialect.identifier(described.name), traits, described.nullable};
  };
  for (const unsigned c : input.columns) table.columns.push_back(column(c));
  for (unsigned c = 0; source.skipsNulls && c < source.columns.size(); ++c)
    table.required.push_back(column(c));
  return table;
}

void Schema::describe(PredicateId id) {
  const Predicate& predicate = program().predicates[id];
  Relation& relation = relations_[id];
  typed_[id] = isStored(predicate);
  if (isTable(id)) {
    relation = tableOf(predicate.inputs[0]);
    return;
  }
  relation.name =
      operands_.dialect().identifier(newName(id == plan_.query.answer ? "answer" : predicate.name));
  for (std::size_t k = 0; k < predicate.arity(); ++k) relation.columns.push_back({columnName(k)});
  try {
    if (!predicate.inputs.empty()) {
      const Relation table = tableOf(predicate.inputs[0]);
      for (std::size_t k = 0; k < predicate.arity(); ++k) {
        const bool isNumber = k >= plan_.numbered.at(id);
        widen(id, k,
              {{}, isNumber ? Type::integer() : table.columns[k].traits.type, table.columns[k].nullable});
      }
    }
    for (std::size_t i = 0; predicate.facts != nullptr && i < predicate.facts->values.size(); ++i)
      widen(id, i % predicate.arity(), Operands::constant(predicate.facts->values[i]));
  } catch (const Inexact& inexact) {
    throw refusal(inexact, "In the facts of " + predicate.name + ".");
  }
}

bool Schema::widen(PredicateId predicate, std::size_t argument, const Operand& operand) {
  poll();
  Relation::Column& column = relations_[predicate].columns[argument];
  const Type type =
      operands_.widen(column.traits.type, operand, program().predicates[predicate].types[argument]);
  const bool changed = type != column.traits.type || (operand.nullable && !column.nullable);
  column.traits.type = type;
  column.nullable = column.nullable || operand.nullable;
  return changed;
}

void Schema::inferTypes(const Goals& group) {
  for (bool changed = true; std::exchange(changed, false);) {
    for (const PredicateId predicate : group) {
      const Aggregation* aggregation = aggregationOf(predicate);
      for (const Rule* rule : rules_[predicate]) {
        if (!std::ranges::all_of(rule->body.positive,
                                 [&](const Atom& atom) { return bool{typed_[atom.predicate]}; }))
          continue;
        forRule(*rule, [&] {
          const Select select(*rule, relations_, operands_);
          const std::vector<Term>& head = rule->head[0].terms;
          for (std::size_t k = 0; k < head.size() - (aggregation != nullptr ? 1 : 0); ++k)
            changed |= widen(predicate, k, select.operand(head[k]));
          if (aggregation == nullptr || rule != rules_[predicate].back()) return;
          const std::vector<Grouping::Part> parts = partsOf(predicate);
          widen(predicate, head.size() - 1,
                {{}, Grouping(*aggregation, head.size() - 1, parts, relations_, operands_).valueType()});
        });
        changed |= !typed_[predicate];
        typed_[predicate] = true;
      }
    }
    changed = changed && isRecursive(group[0]);
  }
}

std::vector<Type> Schema::typesOf(PredicateId predicate) const {
  std::vector<Type> types;
  for (const Relation::Column& column : relations_[predicate].columns) {
    types.push_back(column.traits.type);
    types.back().modifier = -1;
  }
  if (types.empty()) types.push_back(Type::integer());
  return types;
}

PredicateId Schema::addCopy(PredicateId model, std::string name, bool working) {
  Relation copy{.name = std::move(name), .working = working};
  const std::vector<Type> types = typesOf(model);
  for (std::size_t k = 0; k < relations_[model].columns.size(); ++k)
    copy.columns.push_back({columnName(k), {types[k]}, relations_[model].columns[k].nullable});
  relations_.push_back(std::move(copy));
  seeded_.push_back(bool{seeded_[model]});
  return PredicateId(relations_.size() - 1);
}

void Schema::moveToStore(PredicateId table, std::string name) {
  const PredicateId store = addCopy(table, std::move(name));
  relations_[table] = relations_[store];
}

}  // namespace ontology::sql
