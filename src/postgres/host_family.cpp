#include "pg_ontology/postgres/host_family.hpp"

#include <cstring>

#include "pg_ontology/postgres/guard.hpp"
#include "pg_ontology/postgres/text.hpp"

extern "C" {
#include "access/nbtree.h"
#include "catalog/pg_collation.h"
#include "utils/typcache.h"
}

namespace ontology::postgres {
namespace {

/// The operator class says so itself, for the sake of index deduplication.
bool equalityIsBitwise(const TypeCacheEntry& type, Oid collation) {
  if (!OidIsValid(type.btree_opf)) return false;
  const Oid function =
      get_opfamily_proc(type.btree_opf, type.btree_opintype, type.btree_opintype, BTEQUALIMAGE_PROC);
  return OidIsValid(function) &&
         DatumGetBool(OidFunctionCall1Coll(function, collation, ObjectIdGetDatum(type.btree_opintype)));
}

}  // namespace

HostFamily::HostFamily(Oid type)
    : type_(pg([&] {
        return lookup_type_cache(type, TYPECACHE_EQ_OPR_FINFO | TYPECACHE_HASH_PROC_FINFO |
                                           TYPECACHE_CMP_PROC_FINFO | TYPECACHE_BTREE_OPFAMILY);
      })),
      collation_(C_COLLATION_OID) {
  if (pg([&] { return equalityIsBitwise(*type_, collation_); })) return;
  if (OidIsValid(type_->eq_opr) && OidIsValid(type_->hash_proc)) {
    equality_ = Equality::Hashed;
  } else if (OidIsValid(type_->cmp_proc)) {
    equality_ = Equality::Sorted;
  }
}

std::string_view HostFamily::bytesOf(Datum datum) {
  if (type_->typbyval) {
    store_att_byval(&word_, datum, type_->typlen);
    return {reinterpret_cast<const char*>(&word_), static_cast<std::size_t>(type_->typlen)};
  }
  if (type_->typlen > 0) return {DatumGetPointer(datum), static_cast<std::size_t>(type_->typlen)};
  return payloadOf(datum);
}

std::string_view HostFamily::hashedRepresentative(Datum datum) {
  const std::string_view bytes = bytesOf(datum);
  const std::uint32_t hash =
      DatumGetUInt32(pg([&] { return FunctionCall1Coll(&type_->hash_proc_finfo, collation_, datum); }));
  for (auto [candidate, end] = hashed_.equal_range(hash); candidate != end; ++candidate) {
    if (candidate->second == bytes) return bytes;
    const Datum other = decode(candidate->second);
    if (DatumGetBool(pg([&] { return FunctionCall2Coll(&type_->eq_opr_finfo, collation_, datum, other); }))) {
      respelled_.insert(candidate->second);
      return candidate->second;
    }
  }
  return hashed_.emplace(hash, bytes)->second;
}

std::string_view HostFamily::encode(Datum datum) {
  switch (equality_) {
    case Equality::Hashed:
      return hashedRepresentative(datum);
    case Equality::Sorted:
      return *sorted_.emplace(bytesOf(datum)).first;
    case Equality::Bytes:
      break;
  }
  return bytesOf(datum);
}

Datum HostFamily::decode(std::string_view bytes) const {
  if (type_->typlen < 0) return varlenaDatum(bytes);
  Datum word = 0;
  void* aligned = type_->typbyval ? &word : allocate(bytes.size());
  std::memcpy(aligned, bytes.data(), bytes.size());
  return fetch_att(aligned, type_->typbyval, type_->typlen);
}

int HostFamily::compare(std::string_view a, std::string_view b) const {
  const Datum left = decode(a);
  const Datum right = decode(b);
  return pg([&] {
    if (!OidIsValid(type_->cmp_proc)) {
      ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
              errmsg("values of type %s have no order", format_type_be(type_->type_id)),
              errhint("Compare them with = or !=, or bind a view that casts the column to another type."));
    }
    return DatumGetInt32(FunctionCall2Coll(&type_->cmp_proc_finfo, collation_, left, right));
  });
}

}  // namespace ontology::postgres
