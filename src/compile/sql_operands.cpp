#include "sql_operands.hpp"

#include <array>
#include <boost/algorithm/hex.hpp>

#include "pg_ontology/base/dictionary.hpp"
#include "pg_ontology/logic/routine.hpp"

namespace ontology::sql {
namespace {

using Kind = Type::Kind;

constexpr std::array kSqlComparisons{"=", "<>", "<", "<=", ">", ">="};
constexpr std::array kSqlOperators{"+", "-", "*", "/", "||"};

bool isConstant(const Operand& operand) {
  return operand.constant != Value::none();
}

Type unmodified(Type type) {
  type.modifier = -1;
  return type;
}

}  // namespace

std::string withDefaultCollation(const std::string& text) {
  return "(" + text + " COLLATE pg_catalog.\"default\")";
}

SqlDialect::HostType Operands::hostType(const Type& type) const {
  if (auto traits = dialect_.hostType(type)) return *traits;
  throw Inexact{"SQL cannot sort and hash values of type " + dialect_.typeName(type, false)};
}

std::string Operands::infix(const std::string& symbol, const Type& type) const {
  const std::string schema = type.kind == Kind::Host ? hostType(type).operatorSchema : "pg_catalog";
  if (!qualified_ && schema == "pg_catalog") return " " + symbol + " ";
  return " OPERATOR(" + schema + "." + symbol + ") ";
}

std::string Operands::cast(const std::string& text, const Type& type) const {
  const std::string result = text + "::" + dialect_.typeName(unmodified(type), qualified_);
  const auto traits = type.kind == Kind::Host ? dialect_.hostType(type) : std::nullopt;
  return traits && traits->collated ? withDefaultCollation(result) : result;
}

std::string Operands::inTextForm(const std::string& text) const {
  if (form_ == TextForm::Plain) return text;
  return withDefaultCollation(function("encode") + "(" + function("convert_to") + "(" + text +
                              ", 'UTF8'), 'hex')");
}

std::string Operands::plain(const std::string& column, const Type& type) const {
  if (form_ == TextForm::Plain || type.kind != Kind::Text) return column;
  return withDefaultCollation(function("convert_from") + "(" + function("decode") + "(" + column +
                              ", 'hex'), 'UTF8')");
}

std::optional<std::string> Operands::literal(const Type& type, Value value) const {
  if (form_ == TextForm::Plain || type.kind != Kind::Text) return dialect_.literal(type, value, dictionary_);
  std::string digits;
  boost::algorithm::hex_lower(dictionary_.bytes(value), std::back_inserter(digits));
  return dialect_.textLiteral(digits);
}

Operand Operands::column(std::string text, const SqlDialect::Column& column, bool nullable) const {
  using Collation = SqlDialect::Collation;
  if (column.needsCast) text = cast(text, column.type);
  if (column.collation == Collation::Inexact) text = withDefaultCollation(text);
  if (column.ofSource && column.type.kind == Kind::Text) text = inTextForm(text);
  return {std::move(text), column.needsCast ? unmodified(column.type) : column.type, nullable,
          column.collation == Collation::Other};
}

Operand Operands::spell(Operand operand, const Type& wanted) const {
  if (!isConstant(operand)) return operand;
  const Family family = dictionary_.family(operand.constant);
  const auto tryType = [&](const Type& type) {
    const auto quoted = literal(type, operand.constant);
    if (!quoted) return false;
    operand.type = unmodified(type);
    operand.text = type.kind == Kind::Text ? *quoted : cast(*quoted, type);
    if (type.kind != Kind::Integer) return true;
    operand.text = dictionary_.spelling(operand.constant);
    if (operand.text.starts_with('-')) operand.text = "(" + operand.text + ")";
    return true;
  };
  const bool fits = wanted.kind != Kind::Unknown && wanted.kind != Kind::Mixed && wanted.family == family;
  if (family == Family::Text ? tryType(Type::text()) : fits && tryType(wanted)) return operand;
  if (family == Family::Text) throw Unspellable{};
  if (family == Family::Number ? tryType(Type::integer()) || tryType(Type::decimal())
                               : tryType({Kind::Host, family}))
    return operand;
  throw Inexact{"SQL has no type for a constant"};
}

Type Operands::shared(const Type& a, const Type& b) const {
  if (const auto type = a.family == b.family ? dialect_.sharedType(a, b) : std::nullopt)
    return unmodified(*type);
  const std::string types = dialect_.typeName(a, false) + " and " + dialect_.typeName(b, false);
  throw Inexact{a.family == b.family ? "SQL would round to bring " + types + " together"
                                     : "a column would hold both " + types};
}

std::string Operands::ordered(const Operand& operand) const {
  if (operand.type.kind == Kind::Text && !dialect_.ordersAsUtf8())
    return function("convert_to") + "(" + operand.text + ", 'UTF8')";
  const bool collatable = operand.type.kind == Kind::Text ||
                          (operand.type.kind == Kind::Host && hostType(operand.type).collatable);
  return collatable ? operand.text + " COLLATE " + function("\"C\"") : operand.text;
}

std::string Operands::compare(Comparison comparison, Operand left, Operand right) const {
  left = spell(left, right.type);
  right = spell(right, left.type);
  const bool differs = comparison == Comparison::NotEqual;
  const bool equality = differs || comparison == Comparison::Equal;
  const bool lacksConstant = (isConstant(left) || isConstant(right)) &&
                             (left.type.kind == Kind::Float) != (right.type.kind == Kind::Float);
  if (equality && (lacksConstant || left.type.family != right.type.family)) return differs ? "true" : "false";

  const Type type = shared(left.type, right.type);
  const std::string symbol = infix(kSqlComparisons[static_cast<std::size_t>(comparison)], type);
  if (!equality) return ordered(left) + symbol + ordered(right);
  const std::string test =
      left.text + symbol + (left.collated && right.collated ? withDefaultCollation(right.text) : right.text);
  return differs && (left.nullable || right.nullable) ? "(" + test + ") IS NOT FALSE" : test;
}

std::string Operands::isAmong(const Operand& operand, const std::string& array, const Type& element) const {
  return operand.text + infix("=", shared(operand.type, element)) + "ANY (" + array + ")";
}

std::string Operands::isNull(const Operand& operand, bool null) {
  // IS NULL would look inside a composite value.
  if (operand.type.kind == Kind::Host)
    return operand.text + (null ? " IS NOT" : " IS") + " DISTINCT FROM NULL";
  return operand.text + (null ? " IS NULL" : " IS NOT NULL");
}

std::string Operands::asText(const Operand& operand, const Type& shown) const {
  const Operand spelled = spell(operand, {});
  if (spelled.type.kind == Kind::Text) return convert(spelled, Type::text());
  if (spelled.type.kind == Kind::Integer && shown.kind == Kind::Integer)
    return inTextForm(cast(spelled.text, Type::text()));
  throw Inexact{"|| is only known to agree with SQL's on text and integers"};
}

std::string Operands::asNumber(const Operand& operand, const Type& type) const {
  const Operand spelled = spell(operand, type);
  const bool exact = spelled.type.isNumber() && (spelled.type.kind != Kind::Float || spelled.type == type);
  if (!exact) throw Inexact{"SQL would round an operand of type " + dialect_.typeName(spelled.type, false)};
  const bool bare = isConstant(spelled) && spelled.type.kind == Kind::Integer;
  return spelled.type == type && !bare ? spelled.text : cast(spelled.text, type);
}

/// SQL rounds a quotient of numerics, but no product.
std::string Operands::reciprocal(const Operand& divisor) const {
  if (isConstant(divisor) && divisor.constant != Value::small(0) &&
      dictionary_.family(divisor.constant) == Family::Number) {
    const std::string spelling = dictionary_.spelling(divisor.constant);
    const std::string inverse = number::apply(Operator::Divide, Kind::Decimal, "1", spelling);
    if (!number::isFraction(inverse) && inverse != "0")
      return cast(dialect_.textLiteral(inverse), Type::decimal());
  }
  throw Inexact{"SQL would round a quotient"};
}

Operand Operands::compute(const Expression& expression, const Operand& left, const Operand& right) const {
  constexpr std::size_t kLongestText = 1 << 16;
  if (left.text.size() + right.text.size() > kLongestText) throw Inexact{"a computation is too long"};
  const auto symbol = [&](Operator op) { return infix(kSqlOperators[static_cast<std::size_t>(op)]); };
  if (expression.op == Operator::Concatenate) {
    return {"(" + asText(left, expression.operands[0].type) + symbol(expression.op) +
                asText(right, expression.operands[1].type) + ")",
            Type::text()};
  }
  const Type type{expression.type.isNumber() ? expression.type.kind : Kind::Decimal, Family::Number};
  const bool inverts = expression.op == Operator::Divide && type.kind != Kind::Float;
  const std::string text = "(" + asNumber(left, type) + symbol(inverts ? Operator::Multiply : expression.op) +
                           (inverts ? reciprocal(right) : asNumber(right, type)) + ")";
  return {type.kind == Kind::Decimal ? function("trim_scale") + text : text, type};
}

std::string Operands::argument(const Routine& routine, std::size_t index, const Operand& operand) const {
  const Type type = routine.arguments[index].kind == Kind::Mixed ? Type::text() : routine.arguments[index];
  const Operand spelled = spell(operand, type);
  if (spelled.type.family != type.family)
    throw Inexact{"an argument of " + routine.name + " has values of another type"};
  if (type.kind != Kind::Text) return convert(spelled, unmodified(type));
  const std::string text = plain(convert(spelled, Type::text()), type);
  const bool isText = dialect_.typeName(unmodified(type), true) == dialect_.typeName(Type::text(), true);
  return isText ? text : cast(text, type);
}

Operand Operands::resultOf(const Routine& routine, std::string text) const {
  const bool isText = routine.result.kind == Kind::Text;
  const Type type = isText ? Type::text() : unmodified(routine.result);
  const bool plainText = dialect_.typeName(routine.result, true) == dialect_.typeName(type, true);
  if (isText) text = inTextForm(plainText ? text : withDefaultCollation(cast(text, type)));
  return {std::move(text), type, true};
}

Type Operands::widen(const Type& column, const Operand& operand, const Type& declared) const {
  const bool first = column.kind == Kind::Unknown;
  const Type type = unmodified(spell(operand, first ? declared : column).type);
  if (type.kind == Kind::Host) hostType(type);
  return first ? type : shared(column, type);
}

std::string Operands::convert(const Operand& operand, const Type& type) const {
  const Operand spelled = spell(operand, type);
  const bool bare = isConstant(spelled) && (type.kind == Kind::Text || spelled.type.kind == Kind::Integer);
  const std::string text = spelled.type == type && !bare ? spelled.text : cast(spelled.text, type);
  return spelled.collated ? withDefaultCollation(text) : text;
}

}  // namespace ontology::sql
