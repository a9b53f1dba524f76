#include "pg_ontology/base/memory.hpp"

#include <malloc.h>
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <new>
#include <utility>

#include "pg_ontology/base/error.hpp"

namespace ontology::memory {
namespace {

// Smaller allocations never throw for the limit, so there is always room to report an error.
constexpr std::size_t kLargeBlock = std::size_t{256} << 10;
constexpr std::size_t kHugePage = std::size_t{2} << 20;
// Past this glibc grows a block by remapping it, unless advice on a part of it has split its mapping.
constexpr std::size_t kLargestCopied = std::size_t{32} << 20;
constexpr std::ptrdiff_t kBlockHeader = sizeof(std::size_t);

std::atomic<std::ptrdiff_t> usedBytes{0};
std::atomic<std::ptrdiff_t> ceilingBytes{std::numeric_limits<std::ptrdiff_t>::max()};
thread_local int deferrals = 0;

/// Compiling a program makes and drops small blocks by the hundred thousand, and glibc spends more time on
/// sorting and coalescing them than the compiler spends on its work. So the calling thread keeps some.
class Recycler {
 public:
  void* take(std::size_t bytes) {
    const std::size_t bin = (bytes + kBlockHeader + kGrain - 1) / kGrain;
    if (bytes > kLargestRecycled || !recycles) return nullptr;
    asked_ += static_cast<std::ptrdiff_t>(bytes);
    return pop(std::max<std::size_t>(bin, 2));
  }

  bool keep(void* block, std::size_t footprint) {
    if (footprint > kLargestRecycled || footprint % kGrain != 0 || !recycles || held() > kMostRecycled)
      return false;
    *static_cast<void**>(block) = std::exchange(bins_[footprint / kGrain], block);
    held_.store(held() + static_cast<std::ptrdiff_t>(footprint), std::memory_order_relaxed);
    return true;
  }

  /// Gives all back if that is more than recent calls have asked for, so that it cannot pile up.
  void trim() {
    // That takes milliseconds, which a long call does not notice and a short one after it would.
    if (asked_ > kAskedByLongCall) asked_ = 0;
    if (held() <= std::exchange(asked_, asked_ / 2)) return;
    for (std::size_t bin = 0; bin < bins_.size(); ++bin) {
      while (void* block = pop(bin)) {
        usedBytes.fetch_sub(static_cast<std::ptrdiff_t>(bin * kGrain), std::memory_order_relaxed);
        std::free(block);
      }
    }
  }

  std::ptrdiff_t held() const { return held_.load(std::memory_order_relaxed); }

  static thread_local bool recycles;

 private:
  static constexpr std::size_t kGrain = 16;
  static constexpr std::size_t kLargestRecycled = 1024;
  static constexpr std::ptrdiff_t kMostRecycled = 8 << 20;
  static constexpr std::ptrdiff_t kAskedByLongCall = 8 * kMostRecycled;

  void* pop(std::size_t bin) {
    void* block = bins_[bin];
    if (block == nullptr) return nullptr;
    bins_[bin] = *static_cast<void**>(block);
    held_.store(held() - static_cast<std::ptrdiff_t>(bin * kGrain), std::memory_order_relaxed);
    return block;
  }

  std::array<void*, kLargestRecycled / kGrain + 2> bins_{};  // lists, linked through the blocks
  std::atomic<std::ptrdiff_t> held_{0};
  std::ptrdiff_t asked_ = 0;
};

thread_local bool Recycler::recycles = false;
constinit Recycler recycler;

std::ptrdiff_t footprint(void* block) {
  return block == nullptr ? 0 : static_cast<std::ptrdiff_t>(malloc_usable_size(block)) + kBlockHeader;
}

// Hash tables are probed at random, so TLB misses are a large part of their cost.
void adviseHugePages(void* block, std::size_t bytes) {
  constexpr std::uintptr_t kPageMask = 4095;
  const auto address = reinterpret_cast<std::uintptr_t>(block);
  madvise(reinterpret_cast<void*>(address & ~kPageMask), bytes + (address & kPageMask), MADV_HUGEPAGE);
}

/// realloc would copy a block of this size too, but fault in its new place a small page at a time.
void* moveToHugePages(void* block, std::size_t bytes) {
  void* moved = nullptr;
  if (posix_memalign(&moved, kHugePage, bytes) != 0) return nullptr;
  adviseHugePages(moved, malloc_usable_size(moved));
  if (block != nullptr) std::memcpy(moved, block, std::min(bytes, malloc_usable_size(block)));
  std::free(block);
  return moved;
}

}  // namespace

void throwLimitReached() {
  throw Error(ErrorCode::OutOfMemory, "the call needs more memory than pg_ontology.memory_limit allows", {},
              "Raise pg_ontology.memory_limit, or ask a more selective query.");
}

std::ptrdiff_t used() {
  return usedBytes.load(std::memory_order_relaxed) - recycler.held();
}
std::ptrdiff_t ceiling() {
  return ceilingBytes.load(std::memory_order_relaxed);
}
void setCeiling(std::ptrdiff_t bytes) {
  ceilingBytes.store(bytes, std::memory_order_relaxed);
}

void* reallocate(void* block, std::size_t bytes) {
  if (void* recycled = block == nullptr ? recycler.take(bytes) : nullptr) return recycled;
  const std::ptrdiff_t before = footprint(block);
  const std::ptrdiff_t room = ceiling() - (used() - before);
  if (bytes >= kLargeBlock && deferrals == 0 && (room < 0 || bytes > static_cast<std::size_t>(room)))
    throwLimitReached();
  const bool copies =
      bytes >= kHugePage && bytes < kLargestCopied && room - before >= static_cast<std::ptrdiff_t>(bytes);
  void* moved = copies ? moveToHugePages(block, bytes) : std::realloc(block, bytes == 0 ? 1 : bytes);
  if (moved == nullptr) throw std::bad_alloc();
  const std::ptrdiff_t after = footprint(moved);
  usedBytes.fetch_add(after - before, std::memory_order_relaxed);
  if (bytes >= kHugePage && !copies) adviseHugePages(moved, after - kBlockHeader);
  return moved;
}

void release(void* block) noexcept {
  if (block == nullptr) return;
  const std::ptrdiff_t bytes = footprint(block);
  if (recycler.keep(block, bytes)) return;
  usedBytes.fetch_sub(bytes, std::memory_order_relaxed);
  std::free(block);
}

Recycling::Recycling() : outermost_(!std::exchange(Recycler::recycles, true)) {}

Recycling::~Recycling() {
  if (!outermost_) return;
  Recycler::recycles = false;
  recycler.trim();
}

DeferLimit::DeferLimit() {
  ++deferrals;
}
DeferLimit::~DeferLimit() {
  --deferrals;
}

}  // namespace ontology::memory

// ThreadSanitizer's runtime defines these itself. The extension links them privately, so that no other
// library in the backend is affected.
#ifndef ONTOLOGY_KEEP_OPERATOR_NEW
void* operator new(std::size_t bytes) {
  return ontology::memory::reallocate(nullptr, bytes);
}
void* operator new[](std::size_t bytes) {
  return operator new(bytes);
}
void* operator new(std::size_t bytes, const std::nothrow_t&) noexcept {
  try {
    return operator new(bytes);
  } catch (...) {
    return nullptr;
  }
}
void* operator new[](std::size_t bytes, const std::nothrow_t& tag) noexcept {
  return operator new(bytes, tag);
}
void operator delete(void* block) noexcept {
  ontology::memory::release(block);
}
void operator delete[](void* block) noexcept {
  ontology::memory::release(block);
}
void operator delete(void* block, std::size_t) noexcept {
  ontology::memory::release(block);
}
void operator delete[](void* block, std::size_t) noexcept {
  ontology::memory::release(block);
}
#endif
