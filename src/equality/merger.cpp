#include "pg_ontology/equality/merger.hpp"

#include <algorithm>
#include <array>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/equality/equalities.hpp"
#include "pg_ontology/equality/name_groups.hpp"
#include "pg_ontology/equality/taint.hpp"

namespace ontology {
namespace {

constexpr RowNumber kMergeBatch = 64;

std::size_t ordinal(Value null) {
  return null.index() / 2;
}

void prefetchRow(const Rows& rows, RowNumber row) {
  if (row != Index::kEnd) __builtin_prefetch(rows[row].data());
}

unsigned columnOf(const Atom& atom, Term term) {
  return static_cast<unsigned>(std::ranges::find(atom.terms, term) - atom.terms.begin());
}

}  // namespace

Merger::Merger(Store& store, MergeJournal* journal, NameGroups* names)
    : store_(store), journal_(journal), names_(names) {
  const Program& program = store.program();
  for (const Rule& rule : program.rules) {
    if (!rule.equalities.empty()) addEquality(rule);
  }
  if (!equalities_.empty()) addHolders();
}

void Merger::addHolders() {
  const Program& program = store_.program();
  const std::vector<Position> unknowns = unknownPositions(program);
  firesRules_ = journal_ != nullptr || names_ != nullptr || Taint(program, unknowns).whyUnsafe();
  const NullFlow flow(program, unknowns, NullFlow::Merging::Follow);
  std::vector<bool> witnesses(program.predicates.size());
  for (const NullFlow::Inventor& inventor : flow.inventors()) {
    if (inventor.rule) witnesses[program.rules[*inventor.rule].head[0].predicate] = true;
  }
  for (std::size_t p = 0; p < program.predicates.size(); ++p) {
    const Predicate& predicate = program.predicates[p];
    if (journal_ != nullptr ? predicate.auxiliary && !witnesses[p] : isDerivedSide(predicate)) continue;
    Holder holder{PredicateId(p)};
    for (unsigned k = 0; k < predicate.arity(); ++k) {
      const Type& type = predicate.types[k];
      const bool mayBeName = names_ != nullptr && !type.isNumber() && type.kind != Type::Kind::Host;
      if (mayBeName || flow.at({holder.predicate, k}).intersects(flow.mergeable()))
        holder.columns.push_back(k);
    }
    if (!holder.columns.empty()) holders_.push_back(std::move(holder));
  }
}

void Merger::addEquality(const Rule& rule) {
  auto [y, z] = rule.equalities[0];
  const Atom& left = rule.body.positive.front();
  const Atom& right = rule.body.positive.back();
  if (std::ranges::count(left.terms, y) == 0) std::swap(y, z);
  KeyedEquality equality{rule.origin,
                         {left.predicate, {}, columnOf(left, y)},
                         {right.predicate, {}, columnOf(right, z)},
                         &left == &right,
                         rule.mergesNames && names_ != nullptr};
  for (const Variable shared : intersect(variablesOf(left), variablesOf(right))) {
    equality.left.key.push_back(columnOf(left, shared));
    equality.right.key.push_back(columnOf(right, shared));
  }
  equalities_.push_back(std::move(equality));
}

Value Merger::parentOf(Value value) const {
  return value.isConstant() || ordinal(value) >= parents_.size() ? Value::none() : parents_[ordinal(value)];
}

Value Merger::find(Value value) {
  const Value root = rootOf(value);
  return names_ == nullptr ? root : names_->anchor(root);
}

Value Merger::rootOf(Value value) {
  for (Value parent = parentOf(value); parent != Value::none(); parent = parentOf(value)) {
    const Value grandparent = parentOf(parent);
    if (grandparent == Value::none()) return parent;
    value = parents_[ordinal(value)] = grandparent;  // path halving
  }
  return value;
}

void Merger::unite(const MergeJournal::Link& link) {
  const Value from = find(link.from);
  const Value to = find(link.to);
  const bool keepsFrom = std::pair(from.isInvented(), from) < std::pair(to.isInvented(), to);
  const Value keeper = keepsFrom ? from : to;
  const Value loser = keepsFrom ? to : from;
  if (keeper == loser) return;
  if (const Dictionary& texts = store_.context().dictionary;
      unitesNames_ && isText(from, texts) && isText(to, texts)) {
    names_->unite(from, to);
    merged_.push_back(names_->anchor(from) == from ? to : from);
    return;
  }
  if (loser.isConstant()) {
    if (!reported_.insert(std::array{Value::small(link.origin), keeper, loser})) return;
    conflicts_.push_back({link.origin, {}, {keeper, loser}});
    if (journal_ != nullptr) journal_->addClash(from, to, link);
    return;
  }
  if (const std::size_t size = parents_.size(); ordinal(loser) >= size) {
    std::fill_n(parents_.extend(ordinal(loser) + 1 - size), ordinal(loser) + 1 - size, Value::none());
  }
  parents_[ordinal(loser)] = keeper;
  merged_.push_back(loser);
  if (journal_ != nullptr) journal_->addUnion(link);
}

void Merger::queue(const Side& side, RowNumber row, const Side& other, RowNumber partner, OriginId origin) {
  const Value from = store_[side.predicate][row][side.value];
  const Value to = store_[other.predicate][partner][other.value];
  if (from == to) return;
  queued_.push_back({from, to, origin, {side.predicate, row}, {other.predicate, partner}});
  if (queued_.size() == kMergeBatch) uniteQueued();
}

void Merger::uniteQueued() {
  const auto prefetchParent = [&](Value value) {
    if (!value.isConstant() && ordinal(value) < parents_.size())
      __builtin_prefetch(&parents_[ordinal(value)]);
  };
  for (const MergeJournal::Link& link : queued_) {
    prefetchParent(link.from);
    prefetchParent(link.to);
  }
  for (const MergeJournal::Link& link : queued_) {
    prefetchParent(parentOf(link.from));
    prefetchParent(parentOf(link.to));
  }
  for (const MergeJournal::Link& link : queued_) unite(link);
  queued_.clear();
}

void Merger::uniteWithinGroups(const Side& side, Range fresh, OriginId origin) {
  if (fresh.empty()) return;
  const Index& index = store_[side.predicate].index(side.key);
  const Rows& rows = store_[side.predicate].rows();
  std::vector<Value> key(side.key.size());
  for (RowNumber r = fresh.begin; r < fresh.end; ++r) {
    poll();
    if (r + kMergeBatch / 4 < fresh.end) prefetchRow(rows, index.older(r + kMergeBatch / 4));
    std::ranges::transform(side.key, key.begin(), [&](unsigned column) { return rows[r][column]; });
    const RowNumber before = index.next(rows, key, index.older(r));
    if (before != Index::kEnd) queue(side, before, side, r, origin);
  }
}

// A row has to equal all its partners, but once an earlier row has gathered some of them, one of those will
// do.
void Merger::uniteWithPartners(const Side& from, Range fresh, Side& to, OriginId origin) {
  Relation& others = store_[to.predicate];
  if (fresh.empty() || others.empty()) return;
  if (std::exchange(to.removed, others.removed()) != others.removed()) to.gathered.clear();
  to.gathered.resize(others.size());
  const Rows& rows = store_[from.predicate].rows();
  const Index& index = others.index(to.key);
  std::vector<Value> key(from.key.size());
  std::array<std::uint32_t, kMergeBatch> found;  // a tag, then the newest row that has it
  for (RowNumber first = fresh.begin; first < fresh.end; first += kMergeBatch) {
    const RowNumber count = std::min(kMergeBatch, fresh.end - first);
    for (RowNumber i = 0; i < count; ++i)
      index.prefetch(found[i] = index.tag([&](std::size_t k) { return rows[first + i][from.key[k]]; }));
    for (RowNumber i = 0; i < count; ++i) {
      prefetchRow(others.rows(), found[i] = index.group(found[i]).newest);
      if (found[i] != Index::kEnd) index.prefetchOlder(found[i]);
    }
    for (RowNumber i = 0; i < count; ++i) {
      std::ranges::transform(from.key, key.begin(), [&](unsigned column) { return rows[first + i][column]; });
      for (RowNumber partner = found[i]; (partner = index.next(others.rows(), key, partner)) != Index::kEnd;
           partner = index.older(partner)) {
        poll();
        queue(from, first + i, to, partner, origin);
        if (to.gathered[partner]) break;
        to.gathered[partner] = true;
      }
    }
    poll();
  }
}

void Merger::applyEquality(KeyedEquality& equality) {
  Side* left = &equality.left;
  Side* right = &equality.right;
  Range newLeft = left->cursor.advance(store_[left->predicate]);
  Range newRight = right->cursor.advance(store_[right->predicate]);
  if (equality.pairs) {
    for (RowNumber r = newLeft.begin; r < newLeft.end; ++r) {
      poll();
      queue(*left, r, *right, r, equality.origin);
    }
  } else if (left->predicate == right->predicate && left->key == right->key && left->value == right->value) {
    uniteWithinGroups(*left, newLeft, equality.origin);
  } else {
    // At first all rows are new, and an index on one side is enough.
    if (store_[left->predicate].unindexed(left->key) < store_[right->predicate].unindexed(right->key)) {
      std::swap(left, right);
      std::swap(newLeft, newRight);
    }
    uniteWithPartners(*left, newLeft, *right, equality.origin);
    if (newLeft.begin > 0) uniteWithPartners(*right, newRight, *left, equality.origin);
  }
}

bool Merger::apply() {
  // `=` first, so that a null has its constant before `==` gives it another name.
  for (const bool names : {false, true}) {
    unitesNames_ = names;
    for (KeyedEquality& equality : equalities_) {
      if (equality.mergesNames == names) applyEquality(equality);
    }
    uniteQueued();
  }
  merges_ += merged_.size();
  if (merges_ == 0) return false;

  bool added = false;
  for (Holder& holder : holders_) {
    const Relation& relation = store_[holder.predicate];
    const std::size_t before = relation.size() + relation.removed();
    // A cascade of small merges must not cost a pass over everything each time.
    constexpr std::size_t kRowsPerLookup = 64;
    if (journal_ == nullptr && merged_.size() * kRowsPerLookup > relation.size()) {
      rewrite(holder);
    } else {
      refresh(holder);
    }
    added = added || relation.size() + relation.removed() != before;
  }
  merged_.clear();
  return added && firesRules_;
}

void Merger::rewrite(Holder& holder) {
  store_[holder.predicate].rewrite([&](Value value) { return find(value); });
  holder.cursor.advance(store_[holder.predicate]);
  holder.stale = false;
}

void Merger::refresh(Holder& holder) {
  Relation& relation = store_[holder.predicate];
  Rows images(relation.arity());
  std::vector<RowNumber> originals;
  const auto addImage = [&](RowNumber r) {
    poll();
    if (std::ranges::any_of(relation[r], [&](Value value) { return find(value) != value; })) {
      std::ranges::transform(relation[r], images.extend(1), [&](Value value) { return find(value); });
      if (journal_ != nullptr) originals.push_back(r);
    }
    return true;
  };
  const Range fresh = holder.cursor.advance(relation);
  for (RowNumber r = fresh.begin; r < fresh.end; ++r) addImage(r);
  for (const unsigned column : fresh.begin > 0 && !merged_.empty() ? holder.columns : Columns{}) {
    const Index& index = relation.index({column});
    for (const Value& loser : merged_) index.forEach(relation.rows(), {&loser, 1}, addImage);
  }
  if (journal_ == nullptr) relation.insert(images.data(), images.size());
  for (std::size_t i = 0; i < originals.size(); ++i) {
    poll();
    const FactRef image{holder.predicate, static_cast<RowNumber>(relation.size())};
    if (relation.insert(images[i])) journal_->addImage(image, originals[i]);
  }
  holder.stale = holder.stale || !images.empty();
}

void Merger::compact() {
  for (Holder& holder : holders_) {
    if (holder.stale) rewrite(holder);
  }
}

}  // namespace ontology
