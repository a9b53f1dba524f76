// The values that a scan asks for in one column.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "pg_ontology/postgres/types.hpp"

namespace ontology::postgres {

/// The type in which keys are sent. An index on a varchar column has the operators of text.
Oid keyTypeOf(const Type& type);
Oid keyArrayTypeOf(const Type& type);

/// Decides which key a cell is. It has the last word, since SQL's `=` may be more generous, as it is under a
/// non-deterministic collation.
class Keys final : private RowSink {
 public:
  /// Value::none() holds a place and matches nothing.
  Keys(std::vector<Value> keys, const Type& type, Values& values, Dictionary& dictionary);
  /// For a text column. The texts must outlive it, and are interned only for array().
  Keys(std::span<const std::string_view> texts, const Type& type, Values& values, Dictionary& dictionary);
  Keys(const Keys&) = delete;
  Keys& operator=(const Keys&) = delete;

  /// The place of the key.
  std::optional<std::uint32_t> find(Datum cell);
  /// For `= ANY`; nothing if that would miss a row.
  std::optional<Datum> array() const;

 private:
  void text(std::string_view text) override;
  void integer(std::int64_t integer) override { value(dictionary_.integer(integer)); }
  void value(Value value) override;
  void null() override {}
  void endRow() override {}
  Dictionary& dictionary() override { return dictionary_; }

  std::vector<Value> keys_;
  Type type_;
  Values& values_;
  Dictionary& dictionary_;
  ColumnReader reader_;
  std::span<const std::string_view> borrowed_;
  std::string bytes_;  // of the texts among keys_, which the dictionary may move
  boost::unordered_flat_map<std::string_view, std::uint32_t, std::hash<std::string_view>> texts_;
  boost::unordered_flat_map<Value, std::uint32_t> others_;
  std::optional<std::uint32_t> found_;
};

/// The value of a text, enum or number column that has this code; Value::none() if the type has none.
Value valueOfCode(const Type& type, std::string_view code, Values& values, Dictionary& dictionary);
std::string codeOfCell(const Type& type, Datum cell, Values& values);

/// Under `nulls => 'labelled'`, a text that starts with `_:` is a labelled null. To store a constant that
/// starts so, the colon is doubled. This passes on what a stored text stands for.
class LabelReader final : public RowSink {
 public:
  explicit LabelReader(RowSink& sink) : sink_(sink) {}

  void text(std::string_view text) override;
  void integer(std::int64_t integer) override { sink_.integer(integer); }
  void value(Value value) override { sink_.value(value); }
  void null() override { sink_.null(); }
  void endRow() override { sink_.endRow(); }
  Dictionary& dictionary() override { return sink_.dictionary(); }

 private:
  RowSink& sink_;
};

/// The reverse, for a constant or a labelled null.
Value storedForm(Value key, Dictionary& dictionary);

}  // namespace ontology::postgres
