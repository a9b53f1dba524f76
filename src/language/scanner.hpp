// A cursor over source text that all the parsers share: white space, comments, names, numbers and errors.
// There is no token stream, because what `<`, `-` or `[` starts depends on where the parser is.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "characters.hpp"
#include "pg_ontology/base/error.hpp"
#include "pg_ontology/language/ast.hpp"

namespace ontology::syntax {

/// Between tokens it rests on the first character of the next one. Copy it to look ahead.
class Scanner {
 public:
  /// Refuses a text that is too long or not UTF-8.
  explicit Scanner(std::string_view text);

  ast::Position position() const { return position_; }
  std::string_view rest() const { return text_.substr(offset_); }
  bool atEnd() const { return offset_ == text_.size(); }
  /// The character that starts so many bytes ahead, or 0.
  char32_t peek(std::size_t bytes = 0) const {
    return offset_ + bytes < text_.size() ? firstCharacter(text_.substr(offset_ + bytes)).code : 0;
  }
  bool at(std::string_view symbol) const {
    return peek() == firstCharacter(symbol).code && rest().starts_with(symbol);
  }
  bool atWord(std::string_view word) const;
  bool atNumber() const;

  // These read a whole token and the space after it.
  bool accept(std::string_view symbol);
  bool acceptWord(std::string_view word);
  void expect(std::string_view symbol, std::string_view hint);
  std::string_view name();
  /// As it is spelled, without a leading `+`.
  std::string number();
  /// In either kind of quotes, which stand for themselves when doubled.
  std::string quoted();
  /// What stands between `[` and `]`, trimmed.
  std::string label();

  // These move within a token.
  std::string_view take(std::size_t bytes);
  std::string_view takeCharacter() { return take(firstCharacter(rest()).bytes); }
  template <class Predicate>
  std::string_view takeWhile(Predicate matches) {
    const std::size_t start = offset_;
    for (takePlain(matches); !atEnd() && matches(peek()); takePlain(matches)) takeCharacter();
    return text_.substr(start, offset_ - start);
  }
  void skipSpace();

  [[noreturn]] void expected(std::string_view what, std::string_view hint) const;
  [[noreturn]] void fail(ast::Position at, const std::string& problem, std::string_view hint) const;
  [[noreturn]] void failUnsafe(ast::Position at, const std::string& problem, std::string_view hint) const;
  [[noreturn]] void failUnsupported(ast::Position at, const std::string& problem,
                                    std::string_view hint) const;
  /// Throws LimitExceeded if `count` is above `limit`. `unit` is plural, as in "arguments".
  void checkLimit(ast::Position at, std::size_t count, std::size_t limit, std::string_view unit) const;
  /// As number::parse(), but an overflow names its place.
  std::optional<std::string> checkNumber(ast::Position at, std::string_view spelling) const;

 private:
  static constexpr std::size_t kPollBytes = 4096;

  /// The quick way for printable ASCII. It stops now and then, so that take() looks for a cancel.
  template <class Predicate>
  void takePlain(Predicate matches) {
    const std::size_t start = offset_;
    const std::size_t end = std::min(text_.size(), offset_ | (kPollBytes - 1));
    while (offset_ < end && text_[offset_] >= ' ' && text_[offset_] <= '~' &&
           matches(static_cast<char32_t>(text_[offset_])))
      ++offset_;
    position_.column += offset_ - start;
  }

  void checkEncoding() const;
  std::string excerpt(ast::Position at) const;
  [[noreturn]] void raise(ErrorCode code, std::string_view kind, ast::Position at, const std::string& problem,
                          std::string_view hint) const;

  std::string_view text_;
  std::size_t offset_ = 0;
  ast::Position position_{1, 1};
};

/// Counts one level of a recursive descent, so that no input overflows the stack.
class Descent {
 public:
  Descent(const Scanner& in, std::size_t& depth);
  ~Descent() { --depth_; }
  Descent(const Descent&) = delete;
  Descent& operator=(const Descent&) = delete;

 private:
  std::size_t& depth_;
};

void checkNesting(const Scanner& in, std::size_t depth);
void checkArity(const Scanner& in, ast::Position at, std::size_t arity);

}  // namespace ontology::syntax
