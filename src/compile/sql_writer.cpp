#include "sql_writer.hpp"

#include <memory>

#include "clauses.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/rewrite/sideways.hpp"

namespace ontology::sql {
namespace {

/// With more keys than this, a foreign table is read without them.
constexpr std::size_t kMostKeys = 10000;
constexpr std::size_t kLongestKeyChain = 6;

/// A rule for the values of the variable, from the atoms that lead to it from a constant.
std::optional<Rule> keyRule(const Rule& rule, const SidewaysPlan& plan, Variable variable,
                            const std::vector<Relation>& relations) {
  Rule keys = derivedRule(rule, {{}, {variable}}, {});
  for (Term term = variable; term.isVariable();) {
    const auto& [atom, argument] = plan.bindings[plan.binder[term.variable()].value()];
    if (relations[atom->predicate].working || keys.body.positive.size() == kLongestKeyChain)
      return std::nullopt;
    keys.body.positive.insert(keys.body.positive.begin(), *atom);
    if (!argument) break;
    term = atom->terms[*argument];
  }
  keys.body.restrictions.push_back({variable, Restriction::Sort::Constant});
  return keys;
}

}  // namespace

Writer::Writer(Schema& schema, const Goals& predicates, const std::set<PredicateId>& stored)
    : schema_(schema), operands_(schema.operands()) {
  std::set<PredicateId> needed;
  for (Goals pending = predicates; !pending.empty();) {
    poll();
    const PredicateId reader = pending.back();
    pending.pop_back();
    for (const Rule* rule : schema.rulesFor(reader)) {
      const Rule* inlined = schema.aggregationOf(reader) != nullptr ? schema.inlinedBy(*rule) : nullptr;
      forEachAtom((inlined != nullptr ? inlined : rule)->body, [&](const Atom& atom) {
        if (!stored.contains(atom.predicate) && needed.insert(atom.predicate).second)
          pending.push_back(atom.predicate);
      });
    }
  }
  for (const Goals& group : schema.groups()) {
    if (!needed.contains(group[0]) || schema.isTable(group[0])) continue;
    if (!schema.isRecursive(group[0])) {
      define(group[0]);
    } else {
      defineRecursion(group,
                      group.size() == 1 ? schema.relations()[group[0]].name : schema.newName("recursion"));
    }
  }
}

void Writer::add(const std::string& name, std::size_t width, const std::string& query, bool materialized) {
  definitions_.push_back(name + " (" + columnList(width) +
                         (materialized ? ") AS MATERIALIZED (\n" : ") AS (\n") + indented(query) + "\n)");
}

std::string Writer::finish(const std::string& select) const {
  if (definitions_.empty()) return select;
  return (recursive_ ? "WITH RECURSIVE " : "WITH ") + joined(definitions_, ", ") + "\n" + select;
}

/// postgres_fdw sends the keys of a join to the other server only if it is told to ask there for estimates,
/// and then one at a time. An array from a subquery it always sends, as a parameter.
Select::KeyTest Writer::keyTestFor(const Rule& rule) {
  const std::vector<Relation>& relations = schema_.relations();
  const auto isForeign = [&](const Atom& atom) { return relations[atom.predicate].foreign; };
  if (std::ranges::none_of(rule.body.positive, isForeign) &&
      std::ranges::none_of(rule.body.negative, isForeign))
    return {};

  const SidewaysPlan plan = planSideways(schema_.program(), rule, std::nullopt, {}, {schema_.seeded()});
  struct Keys {
    std::string name;
    Type type;
  };
  // Shared, since the keys of one atom serve in the queries for those of the next.
  const auto byAtom = std::make_shared<std::map<std::pair<Atom, unsigned>, Keys>>();
  Select::KeyTest test = [this, byAtom](const Atom& atom, unsigned argument,
                                        const Operand& cell) -> std::optional<std::string> {
    const auto found = byAtom->find({atom, argument});
    if (found == byAtom->end() || found->second.type.family != cell.type.family) return std::nullopt;
    const auto& [name, type] = found->second;
    return "(" + operands_.isAmong(cell, "ARRAY(TABLE " + name + ")", type) + " OR (SELECT " +
           operands_.function("count") + "(*) FROM " + name + ")" + operands_.infix(">") +
           std::to_string(kMostKeys) + ")";
  };

  std::map<Variable, Keys> byVariable;
  for (const auto& [atom, argument] : plan.bindings) {
    if (!argument || !isForeign(*atom) || !atom->terms[*argument].isVariable()) continue;
    const Variable variable = atom->terms[*argument].variable();
    if (!byVariable.contains(variable)) {
      const std::optional<Rule> keys = keyRule(rule, plan, variable, relations);
      if (!keys) continue;
      const Select query(*keys, relations, operands_, test);
      const Type type = operands_.widen({}, query.operand(variable), {});
      if (type.kind == Type::Kind::Host && operands_.dialect().typeName(type, false).ends_with("[]"))
        continue;
      byVariable[variable] = {schema_.newName("keys"), type};
      add(byVariable[variable].name, 1,
          query.text({operands_.convert(query.operand(variable), type)}, true) + "\nLIMIT " +
              std::to_string(kMostKeys + 1));
    }
    byAtom->try_emplace({*atom, *argument}, byVariable[variable]);
  }
  return test;
}

std::string Writer::select(const Rule& rule, bool distinct, const Outputs& outputs) {
  return schema_.forRule(rule, [&] {
    const Select query(rule, schema_.relations(), operands_, keyTestFor(rule));
    const Atom& head = rule.head[0];
    const std::vector<Type> types = schema_.typesOf(head.predicate);
    std::vector<std::string> values;
    for (std::size_t k = 0; k < types.size(); ++k)
      values.push_back(
          operands_.convert(query.operand(head.terms.empty() ? Value::small(1) : head.terms[k]), types[k]));
    return query.text(outputs(std::move(values)), distinct);
  });
}

std::string Writer::select(const Rule& rule, bool distinct, const std::vector<std::string>& names) {
  return select(rule, distinct, Outputs([&](std::vector<std::string> values) {
                  for (std::size_t k = 0; k < names.size(); ++k) values[k] += " AS " + names[k];
                  return values;
                }));
}

std::string Writer::statedFacts(PredicateId predicate) const {
  const Facts& facts = *schema_.program().predicates[predicate].facts;
  const std::vector<Type> types = schema_.typesOf(predicate);
  std::set<std::string> rows;
  for (std::size_t row = 0; row < facts.count; ++row) {
    poll();
    std::vector<std::string> values;
    for (std::size_t k = 0; k < types.size(); ++k) {
      const Value value = facts.values.empty() ? Value::small(1) : facts.values[row * types.size() + k];
      values.push_back(operands_.convert(Operands::constant(value), types[k]));
    }
    rows.insert("(" + joined(values, ", ") + ")");
  }
  return "VALUES " + joined({rows.begin(), rows.end()}, ",\n       ");
}

/// A NULL is numbered by its row, its source and its column.
std::string Writer::numberedRows(PredicateId predicate) const {
  const Input& input = schema_.program().predicates[predicate].inputs[0];
  std::size_t columns = 0;
  std::size_t first = 0;
  for (std::size_t s = 0; s < schema_.program().sources->size(); ++s) {
    if (s == input.source) first = columns;
    columns += (*schema_.program().sources)[s].columns.size();
  }

  const Relation table = schema_.tableOf(input);
  const std::vector<Type> types = schema_.typesOf(predicate);
  std::vector<std::string> values;
  std::vector<std::string> nulls;
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    const Operand cell = operands_.column("t." + table.columns[k].name, table.columns[k].traits, true);
    if (k < schema_.plan().numbered.at(predicate)) {
      values.push_back(operands_.convert(cell, types[k]));
      continue;
    }
    nulls.push_back(Operands::isNull(cell, true));
    values.push_back("CASE WHEN " + nulls.back() + " THEN (" + operands_.function("row_number") +
                     "() OVER ()" + operands_.infix("*") + std::to_string(columns) + ")" +
                     operands_.infix("+") + std::to_string(first + input.columns[k]) + " END");
  }
  return "SELECT " + joined(values, ",\n       ") + "\nFROM " + table.name + " AS t\nWHERE " +
         joined(nulls, " OR ");
}

/// A predicate with one row for each fact of the table. Each NULL is a value of its own, so its row is never
/// a repeat.
PredicateId Writer::withoutRepeats(PredicateId table) {
  const Input& input = schema_.program().predicates[table].inputs[0];
  if (operands_.dialect().isKey(input.source, input.columns)) return table;
  const Rule copy = copyRule(table, table, input.columns.size(), {});
  const std::vector<Type> types = schema_.typesOf(table);
  const std::string rows = "* FROM (" + select(copy) + ") AS t (" + columnList(types.size()) + ")";
  std::vector<std::string> nulls;
  for (std::size_t k = 0; k < input.columns.size(); ++k) {
    if (schema_.relations()[table].columns[k].nullable)
      nulls.push_back(Operands::isNull({columnName(k), types[k]}, true));
  }
  std::string query = "SELECT DISTINCT " + rows;
  if (!nulls.empty()) {
    const std::string hasNull = "(" + joined(nulls, " OR ") + ")";
    query += " WHERE NOT " + hasNull + "\nUNION ALL\nSELECT " + rows + " WHERE " + hasNull;
  }
  for (const Type& type : types) operands_.widen({}, {{}, type}, {});  // throws unless SQL can compare them
  return schema_.addCopy(table, "(\n" + indented(query) + "\n)");
}

std::string Writer::groupsOf(PredicateId result) {
  const Aggregation& aggregation = *schema_.aggregationOf(result);
  return schema_.forRule(*schema_.rulesFor(result)[0], [&] {
    std::vector<Grouping::Part> parts = schema_.partsOf(result);
    for (Grouping::Part& part : parts) {
      for (Atom& atom : part.rule.body.positive) {
        if (!aggregation.ignoresRepeats() && schema_.isTable(atom.predicate))
          atom.predicate = withoutRepeats(atom.predicate);
      }
    }
    const std::vector<Type> types = schema_.typesOf(result);
    return Grouping(aggregation, types.size() - 1, parts, schema_.relations(), operands_).text(types);
  });
}

/// True for a rule that only picks some groups of an aggregate.
bool Writer::hasNoRepeats(const Rule& rule) const {
  const std::vector<Atom>& atoms = rule.body.positive;
  if (atoms.size() != 1 || schema_.aggregationOf(atoms[0].predicate) == nullptr) return false;
  Atom group = atoms[0];
  group.terms.pop_back();
  return includes(headVariables(rule), variablesOf(group)) &&
         std::ranges::none_of(rule.body.conditions, computes);
}

std::string Writer::factsOf(PredicateId predicate, const std::vector<std::string>& names) {
  const Predicate& described = schema_.program().predicates[predicate];
  if (schema_.plan().numbered.contains(predicate)) return numberedRows(predicate);
  if (described.facts != nullptr) return statedFacts(predicate);
  if (schema_.aggregationOf(predicate) != nullptr) return groupsOf(predicate);
  const std::vector<const Rule*>& rules = schema_.rulesFor(predicate);
  const bool nullary = described.arity() == 0;
  std::vector<std::string> selects;
  selects.reserve(rules.size());
  for (const Rule* rule : rules)
    selects.push_back(select(*rule, rules.size() == 1 && !nullary && !hasNoRepeats(*rule),
                             selects.empty() ? names : std::vector<std::string>{}));
  if (!nullary) return joined(selects, "\nUNION\n");
  const std::string matches = joined(selects, "\nUNION ALL\n");
  const auto calls = [](const Rule* rule) {
    return std::ranges::any_of(rule->body.conditions, [](const Condition& each) { return hasCall(each); });
  };
  if (std::ranges::none_of(rules, calls)) return matches + "\nLIMIT 1";
  // A call may fail on a later match than the first.
  return "SELECT " + operands_.cast("1", Type::integer()) + " FROM (\n" + indented(matches) +
         "\n) AS matches HAVING " + operands_.function("count") + "(*)" + operands_.infix(">") + "0";
}

std::string Writer::answers(const std::vector<std::string>& names) {
  const PredicateId answer = schema_.plan().query.answer;
  const std::vector<Type> types = schema_.typesOf(answer);
  std::vector<std::string> columns;
  for (std::size_t k = 0; k < types.size(); ++k) columns.push_back(operands_.plain(columnName(k), types[k]));
  if (joined(columns, ", ") == columnList(types.size())) return factsOf(answer, names);
  for (std::size_t k = 0; k < names.size(); ++k) columns[k] += " AS " + names[k];
  return "SELECT " + joined(columns, ", ") + " FROM (\n" + indented(factsOf(answer)) + "\n) AS answer (" +
         columnList(types.size()) + ")";
}

void Writer::define(PredicateId predicate) {
  const std::string query = factsOf(predicate);
  add(schema_.relations()[predicate].name, schema_.typesOf(predicate).size(), query,
      schema_.plan().numbered.contains(predicate));
}

// A recursive query has one relation and may name it once. So several predicates share it, each with a tag
// and columns of its own, and several rules read it through an inner WITH.
void Writer::defineRecursion(const Goals& members, const std::string& name,
                             const std::optional<std::string>& start) {
  recursive_ = true;
  const bool tagged = members.size() > 1;
  std::vector<std::string> blank;
  if (tagged) blank.emplace_back();
  std::map<PredicateId, std::size_t> offsets;
  for (const PredicateId member : members) {
    offsets[member] = blank.size();
    for (const Type& type : schema_.typesOf(member)) blank.push_back(operands_.cast("NULL", type));
  }
  const auto rowsOf = [&](PredicateId member, const std::string& from) {
    std::vector<std::string> columns;
    for (std::size_t k = 0; k < schema_.typesOf(member).size(); ++k)
      columns.push_back(columnName(offsets[member] + k) + " AS " + columnName(k));
    return "SELECT " + joined(columns, ", ") + " FROM " + from + " WHERE c1" + operands_.infix("=") +
           std::to_string(offsets[member]);
  };

  std::vector<std::string> starts;
  std::vector<Rule> steps;
  const auto write = [&](const Rule& rule) {
    return select(rule, false, Outputs([&](const std::vector<std::string>& values) {
                    std::vector<std::string> row = blank;
                    const std::size_t offset = offsets[rule.head[0].predicate];
                    if (tagged) row[0] = std::to_string(offset);
                    std::ranges::copy(values, row.begin() + static_cast<std::ptrdiff_t>(offset));
                    return row;
                  }));
  };
  for (const PredicateId member : members) {
    for (const Rule* rule : schema_.rulesFor(member)) {
      if (std::ranges::any_of(rule->body.positive,
                              [&](const Atom& atom) { return schema_.recurs(*rule, atom); })) {
        steps.push_back(*rule);
      } else if (!start) {
        starts.push_back(write(*rule));
      }
    }
  }

  const std::string newest = steps.size() == 1 ? name : schema_.newName("newest");
  std::vector<std::string> selects;
  for (Rule& rule : steps) {
    for (Atom& atom : rule.body.positive) {
      if (!schema_.recurs(rule, atom)) continue;
      atom.predicate =
          schema_.addCopy(atom.predicate, tagged ? "(" + rowsOf(atom.predicate, newest) + ")" : newest, true);
    }
    selects.push_back(write(rule));
  }
  std::string step = joined(selects, "\nUNION ALL\n");
  if (steps.size() > 1)
    step = "(\n" + indented("WITH " + newest + " AS (TABLE " + name + ")\n" + step) + "\n)";
  add(name, blank.size(), start.value_or(joined(starts, "\nUNION\n")) + "\nUNION\n" + step);
  if (!tagged) return;
  for (const PredicateId member : members)
    add(schema_.relations()[member].name, schema_.typesOf(member).size(), rowsOf(member, name));
}

}  // namespace ontology::sql
