#include "pg_ontology/engine/loader.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"

namespace ontology {
namespace {

constexpr std::size_t kRowsPerBatch = 8192;
constexpr std::size_t kBytesPerBatch = 1 << 20;
constexpr std::size_t kTextsInFlight = 64;

}  // namespace

Loader::Loader(Relation& relation, Context& context, std::function<bool(Row)> cameBefore)
    : relation_(relation),
      dictionary_(context.dictionary),
      cameBefore_(std::move(cameBefore)),
      mayShare_(context.settings.maxThreads > 1) {}

void Loader::text(std::string_view text) {
  filling_.texts.push_back(
      {filling_.cells.size(), filling_.bytes.size(), static_cast<std::uint32_t>(text.size())});
  filling_.bytes.append(text);
  filling_.cells.push_back(Value::none());
}

void Loader::integer(std::int64_t integer) {
  const std::optional<Value> small = Value::ifSmall(integer);
  value(small ? *small : dictionary().integer(integer));
}

void Loader::null() {
  filling_.cells.push_back(Value::none());
  filling_.hasNulls = true;
}

void Loader::endRow() {
  ++read_;
  const std::size_t bytes = filling_.bytes.size() + filling_.cells.size() * sizeof(Text);
  if (++filling_.rows < kRowsPerBatch && bytes < kBytesPerBatch) return;
  if (!mayShare_) return store(filling_);
  if (!assistant_) assistant_.emplace();
  assistant_->wait();
  std::swap(filling_, handed_);
  assistant_->hand([this] { store(handed_); });
}

Dictionary& Loader::dictionary() {
  if (std::exchange(mayShare_, false) && assistant_) assistant_->wait();
  return dictionary_;
}

void Loader::finish() {
  if (assistant_) assistant_->wait();
  store(filling_);
}

void Loader::watchForRepeats() {
  if (!relation_.empty()) own_.emplace(relation_.arity());
}

void Loader::store(Batch& batch) {
  intern(batch);
  if (std::exchange(batch.hasNulls, false)) nameNulls(batch);
  const Relation& watched = own_ ? *own_ : relation_;
  const std::size_t ifDistinct = watched.size() + batch.rows;
  if (own_) own_->insert(batch.cells.data(), batch.rows);
  relation_.insert(batch.cells.data(), std::exchange(batch.rows, 0));
  sawRepeats_ = sawRepeats_ || watched.size() < ifDistinct;
  batch.cells.clear();
  batch.texts.clear();
  batch.bytes.clear();
}

void Loader::intern(Batch& batch) {
  const auto bytesOf = [&](const Text& text) {
    return std::string_view(batch.bytes.data() + text.offset, text.length);
  };
  for (std::size_t first = 0; first < batch.texts.size(); first += kTextsInFlight) {
    poll();
    const std::span<Text> texts(&batch.texts[first], std::min(kTextsInFlight, batch.texts.size() - first));
    for (Text& text : texts) dictionary_.prefetch(text.hash = Dictionary::hash(Family::Text, bytesOf(text)));
    for (const Text& text : texts) dictionary_.prefetchOffset(text.hash);
    for (const Text& text : texts) dictionary_.prefetchBytes(text.hash);
    for (const Text& text : texts)
      batch.cells[text.cell] = dictionary_.intern(Family::Text, bytesOf(text), text.hash);
  }
}

void Loader::nameNulls(Batch& batch) {
  const std::size_t arity = relation_.arity();
  std::size_t kept = 0;
  for (std::size_t r = 0; r < batch.rows; ++r) {
    const Row row(&batch.cells[r * arity], arity);
    if (cameBefore_(row)) continue;
    for (std::size_t k = 0; k < arity; ++k)
      batch.cells[kept * arity + k] = row[k] == Value::none() ? dictionary_.freshUnknown() : row[k];
    ++kept;
  }
  batch.rows = kept;
}

}  // namespace ontology
