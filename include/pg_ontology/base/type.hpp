// Column types. The core computes with text and numbers; all other types belong to the host.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "pg_ontology/base/value.hpp"

namespace ontology {

class Dictionary;
struct Routine;
class Routines;

/// Values of one family can be equal, and values of two cannot. The host numbers its own from FirstHost.
enum class Family : std::uint32_t { Text, Number, FirstHost };

struct Type {
  enum class Kind : std::uint8_t {
    Unknown,  // no constant can get here
    Text,
    Integer,  // arithmetic has 64 bits
    Decimal,
    Float,
    Host,
    Mixed,  // constants of several families; shown as text
  };

  Kind kind = Kind::Unknown;
  Family family = Family::Text;  // meaningless for Unknown and Mixed
  std::uint32_t oid = 0;  // the host's type, or 0 for the kind's default: text, bigint, numeric, float8
  std::int32_t modifier = -1;

  static constexpr Type text() { return {Kind::Text, Family::Text}; }
  static constexpr Type integer() { return {Kind::Integer, Family::Number}; }
  static constexpr Type decimal() { return {Kind::Decimal, Family::Number}; }
  static constexpr Type floating() { return {Kind::Float, Family::Number}; }
  static constexpr Type mixed() { return {Kind::Mixed}; }

  bool isNumber() const { return kind == Kind::Integer || kind == Kind::Decimal || kind == Kind::Float; }
  friend bool operator==(const Type&, const Type&) = default;
};

struct Constant {
  Type type;
  Value value;
};

/// What the host knows about its types. Only the calling thread uses it.
class TypeSystem {
 public:
  virtual ~TypeSystem() = default;

  /// The name in SQL, for any type.
  virtual std::string name(const Type& type) = 0;
  /// The type that holds the values of two different types of one family.
  virtual Type common(const Type& a, const Type& b) = 0;
  /// The type as a member of another family, if SQL compares it with that family by converting its values.
  /// If one type of a family can be converted, all can.
  virtual std::optional<Type> converted(const Type& type, Family family) = 0;
  /// Reads a quoted constant or a parameter as a value of any known type, or of a wider one of its family
  /// where that would cut it. Throws if it is neither. The constant of a stored statement is read as its
  /// author meant it.
  virtual Constant read(const Type& type, std::string_view text, std::optional<std::size_t> statement,
                        Dictionary& dictionary) = 0;
  /// A constant as SQL shows it in a column of this type. With Unknown or Mixed, its family decides.
  virtual std::string show(const Type& type, Value value, const Dictionary& dictionary) = 0;
  /// Orders two values of a host family, given as the bytes that the host interned: <0, 0 or >0.
  virtual int compare(Family family, std::string_view a, std::string_view b) = 0;
  /// Its functions, if it has any.
  virtual Routines* routines() { return nullptr; }
};

}  // namespace ontology
