#include "sorts.hpp"

#include <algorithm>

namespace ontology {
namespace {

bool holdsText(const Sorts& sorts) {
  return sorts.untyped || sorts.find(Family::Text) != nullptr;
}

Type widerType(const Type& a, const Type& b, TypeSystem& types) {
  return a == b ? a : types.common(a, b);
}

/// A flag can be any number, and a decimal holds them all.
std::optional<Type::Kind> numberKind(const Sorts& sorts) {
  const Sort* number = sorts.find(Family::Number);
  if (number != nullptr && (sorts.flags == 0 || number->type.kind == Type::Kind::Float))
    return number->type.kind;
  return sorts.flags == 0 ? std::nullopt : std::optional(Type::Kind::Decimal);
}

}  // namespace

Sorts Sorts::of(const Sort& sort) {
  Sorts sorts;
  sorts.typed.push_back(sort);
  return sorts;
}

Sorts Sorts::of(const Literal& literal) {
  if (literal.isTyped()) return of(Sort{literal.type, Place::of(literal.origin)});
  return {.untyped = Place::of(literal.origin)};
}

const Sort* Sorts::find(Family family) const {
  for (const Sort& sort : typed) {
    if (sort.type.family == family) return &sort;
  }
  return nullptr;
}

const Sort* Sorts::only() const {
  return typed.size() == 1 && (!untyped || typed[0].type.family == Family::Text) ? typed.data() : nullptr;
}

const Sort* Sorts::onlyHost() const {
  const Sort* sort = only();
  return sort != nullptr && sort->type.kind == Type::Kind::Host ? sort : nullptr;
}

std::vector<Sort> Sorts::settled() const {
  std::vector<Sort> all(typed.begin(), typed.end());
  if (untyped && find(Family::Text) == nullptr) all.push_back({Type::text(), *untyped});
  return all;
}

Type Sorts::type(TypeSystem& types) const {
  if (empty()) return {};
  if (flags != 0) return Type::mixed();
  if (open()) return Type::text();
  const Sort* sort = only();
  if (sort == nullptr) return Type::mixed();
  return untyped ? widerType(sort->type, Type::text(), types) : sort->type;
}

bool absorb(Sorts& into, const Sorts& from, TypeSystem& types) {
  bool grew =
      (from.untyped && !into.untyped) || (from.flags & ~into.flags) != 0 || (from.nulls && !into.nulls);
  if (!into.untyped) into.untyped = from.untyped;
  into.flags |= from.flags;
  into.nulls = into.nulls || from.nulls;
  for (const Sort& sort : from.typed) {
    const auto held = std::ranges::find_if(
        into.typed, [&](const Sort& each) { return each.type.family == sort.type.family; });
    if (held == into.typed.end()) {
      into.typed.push_back(sort);
      grew = true;
    } else if (const Type wider = widerType(held->type, sort.type, types); wider != held->type) {
      held->type = wider;
      grew = true;
    }
  }
  return grew;
}

Sorts overlap(const Sorts& a, const Sorts& b, TypeSystem& types) {
  Sorts both;
  if (a.flags != 0 || b.flags != 0) {
    both = a.flags == 0 ? a : b;
    if (both.flags != 0) absorb(both, a, types);
  } else {
    for (const Sort& sort : a.typed) {
      const Sort* other = b.find(sort.type.family);
      if (other == nullptr) continue;
      // Either type holds the shared values. The narrower kind of number keeps arithmetic exact.
      both.typed.push_back(other->type.kind < sort.type.kind ? *other : sort);
      if (other->type.kind == sort.type.kind)
        both.typed.back().type = widerType(sort.type, other->type, types);
    }
    if (a.untyped && b.untyped) both.untyped = a.untyped;
    for (const auto& [one, other] : {std::pair(&a, &b), std::pair(&b, &a)}) {
      const Sort* text = one->find(Family::Text);
      if (text != nullptr && other->untyped) absorb(both, Sorts::of(*text), types);
    }
  }
  both.nulls = a.nulls && b.nulls;
  return both;
}

bool clash(const Sorts& a, const Sorts& b) {
  if (a.empty() || b.empty() || a.flags != 0 || b.flags != 0 || (holdsText(a) && holdsText(b))) return false;
  return std::ranges::none_of(a.typed, [&](const Sort& sort) { return b.find(sort.type.family) != nullptr; });
}

Sorts compute(Operator op, const Sorts& left, const Sorts& right, Place place) {
  if (op == Operator::Concatenate) return Sorts::of(Sort{Type::text(), place});
  const std::optional<Type::Kind> a = numberKind(left);
  const std::optional<Type::Kind> b = numberKind(right);
  if (!a || !b) return {};
  const Type::Kind least = op == Operator::Divide ? Type::Kind::Decimal : Type::Kind::Integer;
  return Sorts::of(Sort{{std::max({*a, *b, least}), Family::Number}, place});
}

}  // namespace ontology
