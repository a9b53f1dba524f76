#include "pg_ontology/reasoner/calls.hpp"

#include <algorithm>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/language/parser.hpp"
#include "pg_ontology/logic/display.hpp"
#include "pg_ontology/logic/domain.hpp"
#include "pg_ontology/logic/routines.hpp"
#include "pg_ontology/lowering/statement_index.hpp"

namespace ontology {
namespace {

LoweringInput storedInput(const Call& call) {
  const Ontology& ontology = call.ontology;
  return {.stored = ontology.statements(),
          .origins = ontology.origins(),
          .sources = ontology.sources(),
          .scope = call.settings.scope,
          .codesIn = std::bind_front(&Database::codesIn, &call.database)};
}

/// Reads the constants and calls of an excerpt as those of the statements that it was taken from.
class ExcerptTypes final : public TypeSystem, private Routines {
 public:
  ExcerptTypes(TypeSystem& types, const Excerpt& excerpt) : types_(types), excerpt_(excerpt) {}

  std::string name(const Type& type) override { return types_.name(type); }
  Type common(const Type& a, const Type& b) override { return types_.common(a, b); }
  std::optional<Type> converted(const Type& type, Family family) override {
    return types_.converted(type, family);
  }
  Constant read(const Type& type, std::string_view text, std::optional<std::size_t> statement,
                Dictionary& dictionary) override {
    return types_.read(type, text, original(statement), dictionary);
  }
  std::string show(const Type& type, Value value, const Dictionary& dictionary) override {
    return types_.show(type, value, dictionary);
  }
  int compare(Family family, std::string_view a, std::string_view b) override {
    return types_.compare(family, a, b);
  }
  Routines* routines() override { return types_.routines() != nullptr ? this : nullptr; }

 private:
  std::optional<std::size_t> original(std::optional<std::size_t> statement) const {
    if (!statement) return std::nullopt;
    return excerpt_.statements.at(*statement - 1);  // after the declaration
  }

  std::shared_ptr<const Routine> resolve(const Routine& written, std::span<const Type> arguments,
                                         std::optional<std::size_t> statement) override {
    return types_.routines()->resolve(written, arguments, original(statement));
  }
  Value call(const Expression& call, Row leaves, Dictionary& dictionary) override {
    return types_.routines()->call(call, leaves, dictionary);
  }
  void expand(const Expression& call, Row leaves, Dictionary& dictionary, Buffer<Value>& values) override {
    types_.routines()->expand(call, leaves, dictionary, values);
  }
  Value aggregate(const Routine& routine, std::span<const Value> inputs, std::size_t count,
                  Dictionary& dictionary) override {
    return types_.routines()->aggregate(routine, inputs, count, dictionary);
  }
  std::string sql(const Routine& routine, std::span<const std::string> arguments,
                  std::string_view order) override {
    return types_.routines()->sql(routine, arguments, order);
  }

  TypeSystem& types_;
  const Excerpt& excerpt_;
};

/// Nothing if all statements have to be lowered. So they have for an error, whose words may cite any.
std::optional<Lowered> lowerExcerpt(const Call& call, LoweringInput input, Dictionary& dictionary) {
  const StatementIndex* index = indexFor(call);
  std::optional<Excerpt> excerpt = index != nullptr ? index->excerptFor(input.local) : std::nullopt;
  if (!excerpt) return std::nullopt;
  std::vector<ast::Statement> statements;
  statements.reserve(excerpt->statements.size() + 1);
  statements.push_back(std::move(excerpt->declaration));
  auto origins = std::make_shared<std::vector<Origin>>(1);
  origins->reserve(statements.capacity());
  for (const std::uint32_t s : excerpt->statements) {
    poll();
    statements.push_back(input.stored[s]);
    origins->push_back((*input.origins)[s]);
  }
  input.stored = statements;
  input.origins = std::move(origins);
  input.declares = true;
  ExcerptTypes types(call.database, *excerpt);
  try {
    return lower(input, types, dictionary);
  } catch (const Error& error) {
    if (!isFaultOfStatements(error)) throw;
    return std::nullopt;
  }
}

}  // namespace

const StatementIndex* indexFor(const Call& call) {
  const bool narrows = call.settings.scope == Scope::Query && call.settings.passes.relevance;
  return narrows ? call.ontology.index() : nullptr;
}

Lowered lowerCall(const Call& call, Dictionary& dictionary, std::function<Goals(const Program&)> goals) {
  LoweringInput input = storedInput(call);
  input.goals = std::move(goals);
  Lowered lowered = lower(input, call.database, dictionary);
  call.database.use(lowered.program.sources);
  return lowered;
}

Lowered lowerCall(const Call& call, const Question& question, Dictionary& dictionary, QuestionLowering how) {
  const std::vector<ast::Statement> local = parse(question.text);
  if (local.empty())
    throw Error(ErrorCode::Syntax, "the query is empty", {}, "Write a clause such as ?(X) :- person(X).");
  LoweringInput input = storedInput(call);
  if (how.peer != nullptr) {
    const auto first = how.peer->sources->begin();  // without its slices
    input.sources = std::make_shared<const std::vector<Source>>(first, first + std::ssize(*input.sources));
  }
  input.parametersAs = how.parametersAs;
  input.local = local;
  input.parameters = question.parameters;
  std::optional<Lowered> lowered = lowerExcerpt(call, input, dictionary);
  if (!lowered) lowered = lower(input, call.database, dictionary);
  call.database.use(lowered->program.sources);
  return *std::move(lowered);
}

Goals userPredicates(const Program& program) {
  const std::vector<bool> wanted = domainPredicates(program);
  Goals predicates;
  for (std::size_t p = 0; p < wanted.size(); ++p) {
    if (wanted[p]) predicates.emplace_back(p);
  }
  return predicates;
}

void requireModel(const Entailment& result, const std::shared_ptr<const std::vector<Origin>>& origins,
                  const Context& context) {
  constexpr std::size_t kMostNamed = 8;
  if (result.conflicts.empty()) return;
  const Program program{.origins = origins};
  const Display display(program, context.database, context.dictionary);
  std::vector<OriginId> named;
  std::string detail;
  for (const Conflict& conflict : result.conflicts) {
    if (named.size() == kMostNamed || std::ranges::count(named, conflict.origin) > 0) continue;
    named.push_back(conflict.origin);
    detail += (detail.empty() ? "" : "\n") + program.describe(conflict.origin);
    if (conflict.equated.size() != 2) continue;
    detail += " It makes " + display.value(conflict.equated[0]) + " and " +
              display.value(conflict.equated[1]) + " equal.";
  }
  const std::string& label = (*origins)[named.front()].label;
  throw Error(ErrorCode::NoModel,
              "the ontology has no model" +
                  (label.empty() ? "" : ": statement \"" + label + "\" cannot be satisfied"),
              detail, "ontology_violations shows the facts involved.");
}

}  // namespace ontology
