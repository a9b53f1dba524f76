// From a call as it is written to a routine.
#include <algorithm>
#include <array>

#include "pg_ontology/base/overloaded.hpp"
#include "pg_ontology/language/braces.hpp"
#include "pg_ontology/language/parser.hpp"
#include "pg_ontology/language/printer.hpp"
#include "pg_ontology/postgres/constants.hpp"
#include "pg_ontology/postgres/routine_names.hpp"
#include "pg_ontology/postgres/routines.hpp"
#include "pg_ontology/postgres/text.hpp"

extern "C" {
#include "catalog/namespace.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/syscache.h"
}

namespace ontology::postgres {
namespace {

void appendField(std::string& key, std::string_view field) {
  key.append(std::to_string(field.size())).append(":").append(field);
}

/// Equal for calls that are written alike and have operands of the same types.
std::string signatureOf(const Routine& routine, std::span<const Type> arguments) {
  std::string key(1, static_cast<char>(routine.kind));
  appendField(key, routine.name);
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    const Type& type = arguments[k];
    const Routine::Operand& operand = routine.operands[k];
    for (const auto number : {static_cast<std::int64_t>(type.kind), static_cast<std::int64_t>(type.family),
                              std::int64_t{type.oid}, std::int64_t{type.modifier}})
      appendField(key, std::to_string(number));
    appendField(key, operand.constant ? "'" + *operand.constant : operand.declared ? "declared" : "");
  }
  return key;
}

/// The server looks for a type in the caller's temporary schema whatever the path says.
void refuseTemporaryType(Oid type) {
  HeapTuple row = SearchSysCacheCopy1(TYPEOID, ObjectIdGetDatum(type));
  if (row != nullptr && isAnyTempNamespace(reinterpret_cast<Form_pg_type>(GETSTRUCT(row))->typnamespace))
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
            errmsg("type %s is only a temporary one", format_type_be(type)));
}

/// Whether `least` or `greatest` only picks one of its operands, by the order that the core has too.
bool picksOperand(const Routine& routine) {
  const Type& result = routine.result;
  return result.kind != Type::Kind::Host && std::ranges::all_of(routine.arguments, [&](const Type& argument) {
           if (result.kind == Type::Kind::Text) return argument.kind == Type::Kind::Text;
           return argument.isNumber() &&
                  (argument.kind == Type::Kind::Float) == (result.kind == Type::Kind::Float);
         });
}

/// The core knows these by their bare names.
bool isExactAggregate(const ast::Expression& expression) {
  constexpr std::array<std::string_view, 5> kNames{"count", "sum", "min", "max", "avg"};
  return expression.kind == ast::Expression::Kind::Aggregate &&
         std::ranges::count(kNames, expression.name) > 0;
}

/// Null if it has none, as `least` does not.
const char* qualifiedNameOf(Routine::Kind kind, const ::Node* call) {
  if (kind == Routine::Kind::Cast)
    return format_type_extended(exprType(call), exprTypmod(call),
                                FORMAT_TYPE_TYPEMOD_GIVEN | FORMAT_TYPE_FORCE_QUALIFY);
  const auto* function = reinterpret_cast<const FuncExpr*>(call);
  const Oid oid = IsA(call, Aggref) ? reinterpret_cast<const Aggref*>(call)->aggfnoid
                  : IsA(call, FuncExpr) && function->funcformat == COERCE_EXPLICIT_CALL ? function->funcid
                                                                                        : InvalidOid;
  if (!OidIsValid(oid)) return nullptr;
  return quote_qualified_identifier(get_namespace_name(get_func_namespace(oid)), get_func_name(oid));
}

}  // namespace

std::shared_ptr<const Routine> ServerRoutines::resolve(const Routine& written,
                                                       std::span<const Type> arguments,
                                                       std::optional<std::size_t> statement) {
  Routine asked = written;
  asked.operands.resize(arguments.size());
  const std::string question =
      (statement ? std::to_string(loaded_.settingsOf[*statement]) : "") + ";" + signatureOf(asked, arguments);
  auto known = answers_.find(question);
  if (known == answers_.end()) {
    const Scratch::Keep keep(home_);
    try {
      const Authorship author = statement ? &loaded_.settings[loaded_.settingsOf[*statement]] : nullptr;
      known = answers_.emplace(question, prepare(asked, arguments, author)).first;
    } catch (const Error& error) {
      if (!isHostError(error.code())) throw;
      const bool refused = error.code() == hostError(ERRCODE_FEATURE_NOT_SUPPORTED);
      known = answers_
                  .emplace(question, Error(refused ? ErrorCode::Unsupported : error.code(), error.what(),
                                           error.detail(), error.hint()))
                  .first;
    }
  }
  if (const auto* error = std::get_if<Error>(&known->second)) throw Error(*error);
  const auto& routine = std::get<std::shared_ptr<const Routine>>(known->second);
  if (!statement) sites_[{written.line, written.column, written.kind, written.name}] = routine->handle;
  return routine;
}

std::string ServerRoutines::qualified(const std::string& query) const {
  bool changed = false;
  const auto qualifyIn = [&](ast::Body& whole) {
    ast::forEachBody(whole, [&](ast::Body& body) {
      for (ast::Condition& condition : body.conditions) {
        for (ast::Expression* side : {&condition.left, &condition.right}) changed = qualify(*side) || changed;
      }
    });
  };
  std::string text;
  for (ast::Statement& statement : ontology::parse(query)) {
    std::visit(Overloaded{[&](ast::Definition& definition) {
                            for (ast::Rule& rule : definition.rules) qualifyIn(rule.body);
                          },
                          [&](auto& clause) { qualifyIn(clause.body); }},
               statement.content);
    text += (text.empty() ? "" : "\n") + print(statement);
  }
  return changed ? text : query;
}

bool ServerRoutines::qualify(ast::Expression& expression) const {
  using Kind = ast::Expression::Kind;
  bool changed = false;
  for (ast::Expression& operand : expression.operands) changed = qualify(operand) || changed;
  const Routine::Kind kind = expression.kind == Kind::Cast        ? Routine::Kind::Cast
                             : expression.kind == Kind::Aggregate ? Routine::Kind::Aggregate
                                                                  : Routine::Kind::Function;
  const ast::Position at = expression.term.position;
  const auto site = sites_.find({at.line, at.column, kind, expression.name});
  if (site == sites_.end() || isExactAggregate(expression)) return changed;
  const char* name = pg([&] { return qualifiedNameOf(kind, prepared_[site->second].expression); });
  if (name == nullptr) return changed;
  expression.name = fromServer(name);
  return true;
}

std::shared_ptr<const Routine> ServerRoutines::prepare(const Routine& written,
                                                       std::span<const Type> arguments, Authorship author) {
  const Parsed parsed = choose(written, arguments, author);
  ::Node* expression = parsed.expression;
  std::optional<Error> fault = readConstants(written, parsed, author);

  Routine routine{.kind = written.kind, .name = written.name, .operands = written.operands};
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    const Param* parameter = parsed.operands[k].parameter;
    const bool asGiven = parameter == nullptr || (arguments[k].kind != Type::Kind::Unknown &&
                                                  parameter->paramtype == oidOf(arguments[k]));
    routine.arguments.push_back(asGiven ? arguments[k] : typeOf(parameter->paramtype, -1));
    routine.operands[k].declared = false;
    if (parameter != nullptr) routine.operands[k].constant.reset();
  }
  routine.result = typeOf(exprType(expression), exprTypmod(expression));
  routine.returnsSet = pg([&] { return expression_returns_set(expression); });
  routine.immutable = !pg([&] { return contain_mutable_functions(expression); });
  if (IsA(expression, MinMaxExpr) && picksOperand(routine)) routine.selects = selectionNamed(routine.name);
  const char* qualified = routine.kind == Routine::Kind::Cast
                              ? nullptr
                              : pg([&] { return qualifiedNameOf(routine.kind, expression); });
  if (qualified != nullptr && !std::string_view(qualified).starts_with("pg_catalog."))
    routine.qualifiedName = fromServer(qualified);
  // A quoted constant that is built in stays a text to the core.
  std::ranges::replace(routine.arguments, Type{}, Type::text());

  const auto [handle, isNew] = handles_.try_emplace(
      signatureOf(routine, routine.arguments) + pg([&] { return nodeToString(expression); }),
      prepared_.size());
  routine.handle = handle->second;
  if (isNew)
    prepared_.push_back({std::make_shared<const Routine>(std::move(routine)), expression, std::move(fault)});
  return prepared_[handle->second].routine;
}

// The core computes with 64 bits, so an integer that no column has typed counts as a bigint. Where SQL would
// have an integer instead, and a routine takes that but no bigint, it is passed as one.
ServerRoutines::Parsed ServerRoutines::choose(const Routine& written, std::span<const Type> arguments,
                                              Authorship author) {
  std::vector<ParsedOperand> operands(arguments.size());
  std::vector<std::size_t> flexible;
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    const auto& [constant, declared] = written.operands[k];
    if (constant && arguments[k].isNumber()) {
      operands[k].number = toServer(*constant);
    } else if (arguments[k].kind == Type::Kind::Unknown) {
      operands[k].quoted = constant.has_value();
    } else {
      operands[k].type = oidOf(arguments[k]);
      if (operands[k].type == INT8OID && !declared) flexible.push_back(k);
    }
  }
  const auto narrowing = [&](const std::vector<std::size_t>& narrowed) {
    std::vector<ParsedOperand> changed = operands;
    for (const std::size_t k : narrowed) changed[k].type = INT4OID;
    return parse(written, std::move(changed), author);
  };
  const auto fits = [](const std::variant<Parsed, Error>& outcome, std::size_t k) {
    const auto* parsed = std::get_if<Parsed>(&outcome);
    return parsed != nullptr && pg([&] { return takesAsItIs(parsed->expression, parsed->operands[k]); });
  };
  const auto succeeded = [](const auto& outcome) { return std::holds_alternative<Parsed>(outcome); };

  std::variant<Parsed, Error> best = narrowing({});
  const bool settled = (succeeded(best) && written.kind == Routine::Kind::Cast) ||
                       std::ranges::all_of(flexible, [&](std::size_t k) { return fits(best, k); });
  if (!settled) {
    std::variant<Parsed, Error> narrow = narrowing(flexible);
    std::erase_if(flexible, [&](std::size_t k) { return fits(best, k) || !fits(narrow, k); });
    if (!flexible.empty()) best = narrowing(flexible);
    if (!succeeded(best)) best = std::move(narrow);
  }
  // `-X` is `0 - X`, which few types have.
  if (!succeeded(best) && written.kind == Routine::Kind::Operator && written.name == "-" &&
      written.operands[0].constant == "0") {
    operands[0].omitted = true;
    if (std::variant<Parsed, Error> negation = narrowing({}); succeeded(negation)) best = std::move(negation);
  }
  if (const auto* error = std::get_if<Error>(&best)) throw Error(*error);
  return std::get<Parsed>(std::move(best));
}

std::variant<ServerRoutines::Parsed, Error> ServerRoutines::parse(const Routine& written,
                                                                  std::vector<ParsedOperand> operands,
                                                                  Authorship author) {
  const char* name = toServer(written.name);
  Parsed parsed{.operands = std::move(operands)};
  try {
    recovery_.attempt([&] {
      std::optional<PinnedPath> path;
      if (author != nullptr) path.emplace(written, *author);
      pg([&] {
        parsed.expression = parseRoutine(written.kind, name, parsed.operands);
        if (author != nullptr && written.kind == Routine::Kind::Cast)
          refuseTemporaryType(exprType(parsed.expression));
      });
    });
  } catch (const Error& error) {
    if (!isHostError(error.code())) throw;
    return error;
  }
  return parsed;
}

std::optional<Error> ServerRoutines::readConstants(const Routine& written, const Parsed& parsed,
                                                   Authorship author) {
  const auto read = [&](const ParsedOperand& operand, const std::string& text) {
    Const& constant = *operand.placeholder;
    std::optional<PinnedPath> path;  // a regclass is a name
    if (author != nullptr) path.emplace(written, *author);
    const AuthorSettings settings(constant.consttype,
                                  author != nullptr ? *author : std::span<const std::string>());
    char* string = toServer(text);
    constant.constvalue = pg([&] {
      const Datum datum = callInput(constant.consttype, operand.modifier, string);
      return constant.constlen == -1 ? PointerGetDatum(PG_DETOAST_DATUM(datum)) : datum;
    });
    constant.constisnull = false;
  };
  try {
    for (std::size_t k = 0; k < parsed.operands.size(); ++k) {
      if (parsed.operands[k].placeholder != nullptr)
        recovery_.attempt([&] { read(parsed.operands[k], written.operands[k].constant.value()); });
    }
  } catch (const Error& error) {
    if (!isHostError(error.code())) throw;
    return error;
  }
  return std::nullopt;
}

}  // namespace ontology::postgres
