#include "pg_ontology/reasoner/plan_cache.hpp"

namespace ontology {

namespace {

constexpr std::size_t kLeastRoom = std::size_t{16} << 20;
constexpr std::size_t kRoomPerStatement = 2048;

Question withoutParameters(const Question& question) {
  return {question.text, {}, question.mode, question.anyAnswer};
}

}  // namespace

PlanCache::PlanCache(std::size_t statements) : mostBytes_(kLeastRoom + kRoomPerStatement * statements) {}

std::vector<PlanCache::Compiled> PlanCache::find(const Question& question, const Settings& settings) {
  const Question wanted = withoutParameters(question);
  std::vector<Compiled> compiled;
  for (auto next = entries_.begin(); next != entries_.end();) {
    const auto entry = next++;
    if (entry->question != wanted || entry->settings != settings) continue;
    compiled.push_back(entry->compiled);
    entries_.splice(entries_.begin(), entries_, entry);
  }
  return compiled;
}

void PlanCache::add(const Question& question, Settings settings, Compiled compiled, std::size_t bytes) {
  constexpr std::size_t kMostEntries = 32;
  bytes += question.text.size();
  if (bytes > mostBytes_) return;
  entries_.push_front({withoutParameters(question), settings, std::move(compiled), bytes});
  for (bytes_ += bytes; entries_.size() > kMostEntries || bytes_ > mostBytes_; entries_.pop_back())
    bytes_ -= entries_.back().bytes;
}

}  // namespace ontology
