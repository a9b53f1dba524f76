#include "pg_ontology/aggregate/exact_sum.hpp"

#include <boost/multiprecision/cpp_int.hpp>

#include "pg_ontology/base/error.hpp"
#include "pg_ontology/base/number.hpp"

namespace ontology {
namespace {

std::string plusExactly(std::string_view a, std::string_view b) {
  return a == "0" ? std::string(b) : number::apply(Operator::Add, Type::Kind::Decimal, a, b);
}

}  // namespace

void ExactSum::addInterned(Value number, const Dictionary& dictionary) {
  if (dictionary.family(number) != Family::Number) {
    throw Error(ErrorCode::Clash, "a sum met a value that is not a number",
                "The column holds values of several types.", "Keep numbers in a predicate of their own.");
  }
  add(dictionary.bytes(number));
}

void ExactSum::add(std::string_view canonical) {
  constexpr std::size_t kWordDigits = 18;
  const std::size_t leading = std::min(canonical.find_first_not_of("-.0"), canonical.size());
  const std::size_t point = canonical.find('.');
  const bool pointWithin = point != std::string_view::npos && point > leading;
  if (canonical.size() > kScales || canonical.size() - leading > kWordDigits + (pointWithin ? 1 : 0) ||
      canonical.find_first_not_of("-.0123456789") != std::string_view::npos) {
    rest_ = plusExactly(rest_, canonical);
    return;
  }
  std::int64_t digits = 0;
  for (const char c : canonical) digits = c >= '0' ? digits * 10 + (c - '0') : digits;
  byScale_[point == std::string_view::npos ? 0 : canonical.size() - point - 1] +=
      canonical.starts_with('-') ? -digits : digits;
}

std::string ExactSum::total() const {
  std::string total = rest_;
  for (std::size_t scale = 0; scale < byScale_.size(); ++scale) {
    const Wide part = byScale_[scale];
    if (part == 0) continue;
    const auto word = static_cast<std::int64_t>(part);
    const std::string digits =
        word == part ? std::to_string(word) : boost::multiprecision::int128_t(part).str();
    total = plusExactly(total,
                        scale == 0 ? digits : number::parse(digits + "e-" + std::to_string(scale)).value());
  }
  return total;
}

}  // namespace ontology
