#include "scanner.hpp"

#include "pg_ontology/base/number.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/language/limits.hpp"

namespace ontology::syntax {
namespace {

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

bool isWithinLine(char32_t c) {
  return c != '\n' && c != '\r';
}

/// Advice for a habit from another language, which says more than what the grammar expected.
std::string_view adviceOn(std::string_view found) {
  for (const std::string_view start : {"//", "/*", "#", "--"}) {
    if (found.starts_with(start)) return "A comment starts with % and runs to the end of the line.";
  }
  const char32_t c = firstCharacter(found).code;
  if (c >= 0x2018 && c <= 0x201F) return "Use straight quotes.";
  return {};
}

}  // namespace

Scanner::Scanner(std::string_view text) : text_(text) {
  if (text.size() > limits::kTextBytes) {
    throw Error(ErrorCode::LimitExceeded,
                "the text is longer than " + std::to_string(limits::kTextBytes >> 20) + " MB", {},
                "Add it in several parts, and keep large sets of facts in tables.");
  }
  if (text_.starts_with(kByteOrderMark)) text_.remove_prefix(kByteOrderMark.size());
  checkEncoding();
  skipSpace();
}

void Scanner::checkEncoding() const {
  for (std::size_t i = 0, characters = 0; i < text_.size(); ++characters) {
    if (characters % kPollBytes == 0) poll();
    const Character c = firstCharacter(text_.substr(i));
    if (c.code == 0) {
      Scanner valid = *this;
      valid.text_ = text_.substr(0, i);
      valid.take(i);
      valid.fail(valid.position(),
                 "byte " + std::to_string(static_cast<unsigned char>(text_[i])) + " is not UTF-8 text",
                 "Save the text as UTF-8.");
    }
    i += c.bytes;
  }
}

std::string_view Scanner::take(std::size_t bytes) {
  const std::string_view taken = text_.substr(offset_, bytes);
  for (const char c : taken) {
    if (++offset_ % kPollBytes == 0) poll();
    if (c == '\n' || (c == '\r' && peek() != '\n')) {
      position_ = {position_.line + 1, 1};
    } else if (!isContinuationByte(c)) {
      ++position_.column;
    }
  }
  return taken;
}

void Scanner::skipSpace() {
  for (char32_t c = peek(); c == '%' || isSpace(c); c = peek())
    c == '%' ? takeWhile(isWithinLine) : takeCharacter();
}

bool Scanner::atWord(std::string_view word) const {
  if (!at(word) || isNamePart(peek(word.size()))) return false;
  return peek(word.size()) != ':' || peek(word.size() + 1) == '-';  // else it is a prefix
}

bool Scanner::atNumber() const {
  return isDigit(peek(peek() == '-' || peek() == '+' ? 1 : 0));
}

bool Scanner::accept(std::string_view symbol) {
  if (!at(symbol)) return false;
  take(symbol.size());
  skipSpace();
  return true;
}

bool Scanner::acceptWord(std::string_view word) {
  return atWord(word) && accept(word);
}

void Scanner::expect(std::string_view symbol, std::string_view hint) {
  if (!accept(symbol)) expected(cite(symbol), hint);
}

std::string_view Scanner::name() {
  const std::string_view name = takeWhile(isNamePart);
  skipSpace();
  return name;
}

std::string Scanner::number() {
  const ast::Position start = position_;
  if (peek() == '+') take(1);
  const std::size_t first = offset_;
  if (peek() == '-') take(1);
  takeWhile(isDigit);
  if (peek() == '.' && isDigit(peek(1))) {
    take(1);
    takeWhile(isDigit);
  }
  const std::size_t marker = peek(1) == '+' || peek(1) == '-' ? 2 : 1;
  if ((peek() == 'e' || peek() == 'E') && isDigit(peek(marker))) {
    take(marker);
    takeWhile(isDigit);
  }
  const bool runsOn = !takeWhile(isNamePart).empty();
  const std::string_view spelling = text_.substr(first, offset_ - first);
  if (runsOn) fail(start, cite(spelling) + " is not a number", "Quote a text that starts with a digit.");
  checkNumber(start, spelling);
  skipSpace();
  return std::string(spelling);
}

std::optional<std::string> Scanner::checkNumber(ast::Position at, std::string_view spelling) const {
  try {
    return number::parse(spelling);
  } catch (const Error& error) {
    raise(error.code(), "number out of range", at, cite(spelling), error.hint());
  }
}

std::string Scanner::quoted() {
  const ast::Position start = position_;
  const std::string_view opening = rest();
  const char32_t quote = peek();
  take(1);
  std::string text;
  while (true) {
    text += takeWhile([quote](char32_t c) { return c != quote && c != '\r'; });
    if (atEnd()) {
      fail(start, "the quoted text " + cite(opening) + " never ends",
           "Close it. To put a quote inside, double it, as in 'O''Neil'.");
    }
    if (at("\r\n")) take(1);  // a file means the same whichever line ends it was saved with
    if (peek() == quote) {
      take(1);
      if (peek() != quote) break;
    }
    text += take(1);
  }
  skipSpace();
  return text;
}

std::string Scanner::label() {
  constexpr std::string_view kHint = "A label stands on one line before its statement, as in [name] p(a).";
  take(1);
  takeWhile([](char32_t c) { return c == ' ' || c == '\t'; });
  std::string label(takeWhile([](char32_t c) { return c != ']' && isWithinLine(c); }));
  label.erase(label.find_last_not_of(" \t") + 1);
  expect("]", kHint);
  return label;
}

void Scanner::expected(std::string_view what, std::string_view hint) const {
  Scanner ahead = *this;
  std::string found = "the end of the text";
  if (!atEnd() && !isWithinLine(peek())) {
    found = "the end of the line";
  } else if (!atEnd()) {
    found = cite(isNamePart(peek()) ? ahead.takeWhile(isNamePart)
                                    : ahead.take(at(":-") ? 2 : firstCharacter(rest()).bytes));
  }
  const std::string_view advice = adviceOn(rest());
  fail(position_, "expected " + std::string(what) + " but found " + found, advice.empty() ? hint : advice);
}

void Scanner::fail(ast::Position at, const std::string& problem, std::string_view hint) const {
  raise(ErrorCode::Syntax, "syntax error", at, problem, hint);
}

void Scanner::failUnsafe(ast::Position at, const std::string& problem, std::string_view hint) const {
  raise(ErrorCode::Syntax, "unsafe statement", at, problem, hint);
}

void Scanner::failUnsupported(ast::Position at, const std::string& problem, std::string_view hint) const {
  raise(ErrorCode::Unsupported, "unsupported statement", at, problem, hint);
}

void Scanner::checkLimit(ast::Position at, std::size_t count, std::size_t limit,
                         std::string_view unit) const {
  if (count <= limit) return;
  raise(ErrorCode::LimitExceeded, "limit exceeded", at,
        "more than " + std::to_string(limit) + " " + std::string(unit),
        "Shorten the statement, or split it into several.");
}

std::string Scanner::excerpt(ast::Position at) const {
  constexpr std::uint32_t kReach = 60;
  Scanner line = *this;
  line.offset_ = 0;
  line.position_ = {1, 1};
  line.takeWhile(
      [&](char32_t) { return line.position_.line < at.line || line.position_.column + kReach < at.column; });
  std::string shown = line.position_.column > 1 ? "..." : "";
  shown += line.takeWhile(
      [&](char32_t c) { return isWithinLine(c) && line.position_.column < at.column + kReach; });
  if (!line.atEnd() && isWithinLine(line.peek())) shown += "...";
  return shown.empty() ? shown : "Line " + std::to_string(at.line) + ": " + shown;
}

void Scanner::raise(ErrorCode code, std::string_view kind, ast::Position at, const std::string& problem,
                    std::string_view hint) const {
  throw Error(code,
              std::string(kind) + " at line " + std::to_string(at.line) + ", column " +
                  std::to_string(at.column) + ": " + problem,
              excerpt(at), std::string(hint));
}

Descent::Descent(const Scanner& in, std::size_t& depth) : depth_(depth) {
  checkNesting(in, depth_ + 1);
  ++depth_;
}

void checkNesting(const Scanner& in, std::size_t depth) {
  in.checkLimit(in.position(), depth, limits::kNesting, "levels of nesting or chained operators");
}

void checkArity(const Scanner& in, ast::Position at, std::size_t arity) {
  in.checkLimit(at, arity, limits::kArity, "arguments");
}

}  // namespace ontology::syntax
