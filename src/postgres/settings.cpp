#include "pg_ontology/postgres/settings.hpp"

#include <algorithm>
#include <array>
#include <climits>
#include <thread>

#include "pg_ontology/postgres/server.hpp"

extern "C" {
#include "utils/guc.h"
}

namespace ontology::postgres {
namespace {

constexpr Settings kDefaults;
constexpr int kDefaultMemoryKilobytes = 2 << 20;

struct {
  int memoryKilobytes = kDefaultMemoryKilobytes;
  int maxThreads = 0;
  bool checkConsistency = kDefaults.checkConsistency;
  int searchLimit = static_cast<int>(kDefaults.searchLimit);
  int method = 0;
  int evaluator = 0;
  Passes passes;
} configured;

template <class Enum>
constexpr config_enum_entry choice(const char* name, Enum value) {
  return {name, static_cast<int>(value), false};
}

constexpr std::array kMethodChoices{choice("auto", Method::Auto),
                                    choice("chase", Method::Chase),
                                    choice("summaries", Method::Summaries),
                                    choice("parsimonious", Method::Parsimonious),
                                    choice("bounds", Method::Bounds),
                                    choice("game", Method::Game),
                                    choice("types", Method::Types),
                                    choice("rewriting", Method::Rewriting),
                                    config_enum_entry{}};

constexpr std::array kEvaluatorChoices{choice("auto", Evaluator::Auto), choice("engine", Evaluator::Engine),
                                       choice("sql", Evaluator::Sql), config_enum_entry{}};

void defineInteger(const char* name, const char* description, int& variable, int least, int most,
                   int flags = 0) {
  DefineCustomIntVariable(name, description, nullptr, &variable, variable, least, most, PGC_USERSET, flags,
                          nullptr, nullptr, nullptr);
}

void defineSwitch(const char* name, const char* description, bool& variable) {
  DefineCustomBoolVariable(name, description, nullptr, &variable, variable, PGC_USERSET, 0, nullptr, nullptr,
                           nullptr);
}

void defineChoice(const char* name, const char* description, int& variable,
                  const config_enum_entry* choices) {
  DefineCustomEnumVariable(name, description, nullptr, &variable, variable, choices, PGC_USERSET, 0, nullptr,
                           nullptr, nullptr);
}

void definePasses(Passes& passes) {
  defineSwitch("pg_ontology.enable_relevance", "Drops the rules that a query cannot reach.",
               passes.relevance);
  defineSwitch("pg_ontology.enable_redundancy", "Drops redundant atoms and rules.", passes.redundancy);
  defineSwitch("pg_ontology.enable_copies", "Drops rules that only copy a predicate.", passes.copies);
  defineSwitch("pg_ontology.enable_projection", "Drops arguments that nothing reads.", passes.projection);
  defineSwitch("pg_ontology.enable_magic_sets", "Derives only what a query's constants demand.",
               passes.magicSets);
  defineSwitch("pg_ontology.enable_lookups", "Pushes demanded keys into scans.", passes.lookups);
  defineSwitch("pg_ontology.enable_closures",
               "Makes transitivity linear, in the direction that is asked for.", passes.closures);
  defineSwitch("pg_ontology.enable_pivots", "Splits a recursion by an argument that it only carries along.",
               passes.pivots);
  defineSwitch("pg_ontology.enable_cache", "Keeps parsed and compiled rules between calls.", passes.cache);
}

}  // namespace

void defineSettings() {
  configured.maxThreads = static_cast<int>(std::clamp(std::thread::hardware_concurrency(), 1U, 4U));
  defineInteger("pg_ontology.memory_limit", "The memory that one call may use.", configured.memoryKilobytes,
                1024, INT_MAX, GUC_UNIT_KB);
  defineInteger("pg_ontology.max_threads", "The threads that one call may use.", configured.maxThreads, 1,
                64);
  defineInteger("pg_ontology.search_limit",
                "How many values a search that may not end can invent or compute.", configured.searchLimit, 0,
                INT_MAX);
  defineSwitch("pg_ontology.check_consistency", "Checks constraints even if they cannot change an answer.",
               configured.checkConsistency);
  defineChoice("pg_ontology.method", "Forces a reasoning method.", configured.method, kMethodChoices.data());
  defineChoice("pg_ontology.evaluator", "Whether rules run in the engine or as SQL.", configured.evaluator,
               kEvaluatorChoices.data());
  definePasses(configured.passes);
  MarkGUCPrefixReserved("pg_ontology");
}

Settings currentSettings() {
  return {.maxThreads = static_cast<unsigned>(configured.maxThreads),
          .checkConsistency = configured.checkConsistency,
          .searchLimit = static_cast<std::uint64_t>(configured.searchLimit),
          .passes = configured.passes,
          .method = static_cast<Method>(configured.method),
          .evaluator = static_cast<Evaluator>(configured.evaluator)};
}

std::size_t memoryLimit() {
  return static_cast<std::size_t>(configured.memoryKilobytes) << 10;
}

}  // namespace ontology::postgres
