#include "pg_ontology/postgres/ontology_cache.hpp"

#include <algorithm>
#include <list>
#include <utility>

#include "pg_ontology/base/memory.hpp"
#include "pg_ontology/postgres/editor.hpp"
#include "pg_ontology/postgres/settings.hpp"
#include "pg_ontology/postgres/sources.hpp"

namespace ontology::postgres {
namespace {

constexpr std::size_t kMostOntologies = 16;
/// Besides the one that was used last, or else one that is larger than this.
constexpr std::ptrdiff_t kMostCachedBytes = std::ptrdiff_t{32} << 20;

struct CachedOntology {
  std::string name;
  Revision revision;
  std::ptrdiff_t bytes;
  std::shared_ptr<const LoadedOntology> loaded;
};

/// The last used comes first. Never destroyed, since an exit need not free it.
std::list<CachedOntology>& cachedOntologies() {
  static auto& cache = *new std::list<CachedOntology>;
  return cache;
}

bool isCurrent(const CachedOntology& cached, const Revision& revision) {
  if (cached.revision != revision) return false;
  const std::uint64_t epoch = schemaEpoch();
  const LoadedOntology& loaded = *cached.loaded;
  if (loaded.describedAt == epoch) return true;
  if (!std::ranges::equal(describeSources(loaded.bindings), *loaded.ontology.sources(), sameSource))
    return false;
  loaded.describedAt = epoch;
  return true;
}

CachedOntology readOntology(const CatalogEntry& entry) {
  forgetDraft();
  const std::uint64_t epoch = schemaEpoch();
  const std::ptrdiff_t before = memory::used();
  std::vector<Binding> bindings = readBindings(entry.name, AsOf::Statement);
  StoredRules rules = readRules(entry.name, AsOf::Statement);
  checkComplete(entry, rules, bindings);
  Ontology parsed(std::move(rules.statements), describeSources(bindings));
  auto loaded = std::make_shared<const LoadedOntology>(LoadedOntology{
      std::move(bindings), std::move(parsed), epoch, std::move(rules.settings), std::move(rules.settingsOf)});
  return {entry.name, entry.revision, memory::used() - before, std::move(loaded)};
}

void evictOntologies(std::list<CachedOntology>& cache) {
  auto kept = std::next(cache.begin());
  std::ptrdiff_t bytes = 0;
  // A call on a small ontology must not cost a large one its place, which takes seconds to win back.
  bool spares = cache.front().bytes <= kMostCachedBytes;
  for (std::size_t count = 1; kept != cache.end() && count < kMostOntologies; ++count, ++kept) {
    bytes +=
        kept->bytes > kMostCachedBytes && std::exchange(spares, false) ? cache.front().bytes : kept->bytes;
    if (bytes > kMostCachedBytes) break;
  }
  cache.erase(kept, cache.end());
}

}  // namespace

std::shared_ptr<const LoadedOntology> loadOntology(const std::string& name) {
  const CatalogEntry entry = readEntry(name, AsOf::Statement);
  checkAccess(entry, Access::Read);
  std::list<CachedOntology>& cache = cachedOntologies();
  if (!currentSettings().passes.cache) {
    cache.clear();
    return readOntology(entry).loaded;
  }

  const auto found = std::ranges::find(cache, name, &CachedOntology::name);
  if (found != cache.end() && isCurrent(*found, entry.revision)) {
    cache.splice(cache.begin(), cache, found);
  } else {
    if (found != cache.end()) cache.erase(found);
    cache.push_front(readOntology(entry));
  }
  evictOntologies(cache);
  return cache.front().loaded;
}

}  // namespace ontology::postgres
