#include "sql_grouping.hpp"

#include "aggregates.hpp"
#include "clauses.hpp"
#include "pg_ontology/logic/literals.hpp"

namespace ontology::sql {

Grouping::Grouping(const Aggregation& aggregation, std::size_t groupArity, const std::vector<Part>& parts,
                   const std::vector<Relation>& relations, const Operands& operands)
    : aggregation_(aggregation),
      groupArity_(groupArity),
      operands_(operands),
      argumentTypes_(aggregation.arguments.size()) {
  if (aggregation.function == Aggregation::Function::Avg) throw Inexact{"SQL would round an average"};
  for (const auto& [rule, skipped] : parts) {
    Input& input = inputs_.emplace_back(Input{Select(rule, relations, operands)});
    const std::vector<Term>& match = rule.head[0].terms;
    if (std::ranges::any_of(aggregation.arguments, [](const Expression& each) { return hasCall(each); }))
      input.select.fence();
    for (std::size_t k = 0; k < groupArity; ++k) input.group.push_back(input.select.operand(match[k]));
    for (std::size_t k = 0; k < argumentTypes_.size() && !skipped; ++k) {
      Expression argument = aggregation.arguments[k];
      forEachTerm(argument, [&](Term& term) { term = term.isVariable() ? match[term.variable()] : term; });
      Operand& value = input.arguments.emplace_back(input.select.valueOrNull(argument));
      if (!hasZero(aggregation)) input.select.dropNulls(value);
      argumentTypes_[k] = operands.widen(argumentTypes_[k], value, argument.type);
    }
  }
  for (Type& type : argumentTypes_) type = type.kind == Type::Kind::Unknown ? Type::integer() : type;
}

Type Grouping::valueType() const {
  std::vector<Operand> arguments;
  for (const Type& type : argumentTypes_) arguments.push_back({"c", type});
  return valueOf(arguments).type;
}

Operand Grouping::extremum(const Operand& argument) const {
  const bool least = aggregation_.function == Aggregation::Function::Min;
  const Type& type = argument.type;
  const std::string ordered = operands_.ordered(argument);
  const std::string plain = operands_.function(least ? "min" : "max") + "(" + ordered + ")";
  if (type.isNumber()) return {plain, type};
  if (type.kind == Type::Kind::Text && operands_.dialect().ordersAsUtf8())
    return {withDefaultCollation(plain), type};
  // Not every type that has an order has these aggregates.
  if (operands_.dialect().typeName(type, false).ends_with("[]"))
    throw Inexact{"SQL cannot collect arrays to sort them"};
  return {"(" + operands_.function("array_agg") + "(" + argument.text + " ORDER BY " + ordered +
              (least ? "" : " DESC") + "))[1]",
          type};
}

Operand Grouping::valueOf(const std::vector<Operand>& arguments) const {
  using enum Aggregation::Function;
  const std::string list =
      arguments.empty() ? "(*)" : (aggregation_.distinct ? "(DISTINCT " : "(") + arguments[0].text + ")";
  if (aggregation_.function == Count) return {operands_.function("count") + list, Type::integer()};
  if (aggregation_.function == Min || aggregation_.function == Max) return extremum(arguments[0]);
  if (aggregation_.function == Sum) {
    const Type::Kind kind = arguments[0].type.kind;
    if (kind != Type::Kind::Integer && kind != Type::Kind::Decimal)
      throw Inexact{"SQL adds only integers and numerics exactly"};
    return {operands_.cast("coalesce(" + operands_.function("sum") + list + ", 0)", Type::decimal()),
            Type::decimal()};
  }
  std::vector<std::string> texts;
  std::vector<std::string> order;
  for (const Operand& argument : arguments) {
    texts.push_back(operands_.argument(*aggregation_.routine, texts.size(), argument));
    order.push_back(operands_.ordered(argument));
  }
  const std::string sorting = order.empty() ? "" : "ORDER BY " + joined(order, ", ");
  return operands_.resultOf(*aggregation_.routine,
                            operands_.dialect().call(*aggregation_.routine, texts, sorting));
}

std::vector<std::string> Grouping::outputsOf(const Input& input, const std::vector<Type>& types) const {
  std::vector<std::string> outputs;
  for (std::size_t k = 0; k < groupArity_; ++k)
    outputs.push_back(operands_.convert(input.group[k], types[k]));
  for (std::size_t k = 0; k < argumentTypes_.size(); ++k) {
    const Type& type = argumentTypes_[k];
    outputs.push_back(input.arguments.empty() ? operands_.cast("NULL", type)
                                              : operands_.convert(input.arguments[k], type));
  }
  return outputs;
}

std::string Grouping::text(const std::vector<Type>& types) const {
  const bool ofHost = aggregation_.function == Aggregation::Function::Host;
  const bool direct = inputs_.size() == 1 && !ofHost;
  std::vector<std::string> columns = outputsOf(inputs_[0], types);
  for (std::size_t k = 0; k < columns.size() && !direct; ++k) columns[k] = columnName(k);
  std::vector<Operand> arguments;
  for (const Type& type : argumentTypes_)
    arguments.push_back({columns[groupArity_ + arguments.size()], type});
  const Operand value = valueOf(arguments);
  const std::size_t width = std::max<std::size_t>(columns.size(), 1);
  columns.resize(groupArity_);
  columns.push_back(operands_.convert(value, types.back()));

  std::string query;
  if (direct) {
    query = inputs_[0].select.text(columns, false);
  } else {
    const bool distinct = ofHost && aggregation_.distinct;
    std::vector<std::string> selects;
    for (const Input& input : inputs_) {
      std::vector<std::string> outputs = outputsOf(input, types);
      outputs.resize(width, "1");
      selects.push_back(input.select.text(outputs, distinct));
    }
    query = "SELECT " + joined(columns, ", ") + " FROM (\n" +
            indented(joined(selects, distinct ? "\nUNION\n" : "\nUNION ALL\n")) + "\n) AS inputs (" +
            columnList(width) + ")";
  }
  for (std::size_t k = 1; k <= groupArity_; ++k) query += (k == 1 ? "\nGROUP BY " : ", ") + std::to_string(k);
  std::vector<std::string> tests;
  if (groupArity_ == 0) tests.push_back(operands_.function("count") + "(*)" + operands_.infix(">") + "0");
  if (value.nullable) tests.push_back(Operands::isNull(value, false));
  return tests.empty() ? query : query + "\nHAVING " + joined(tests, " AND ");
}

}  // namespace ontology::sql
