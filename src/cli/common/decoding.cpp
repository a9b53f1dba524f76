#include "pg_ontology/cli/common/decoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <optional>

#include "pg_ontology/cli/common/failure.hpp"
#include "pg_ontology/cli/common/strings.hpp"

namespace ontology::cli {
namespace {

struct Magic {
  std::string_view bytes;
  const char* meaning;
};

// UTF-32LE's mark starts with UTF-16LE's, so it is tried first.
constexpr Magic kByteOrderMarks[] = {{{"\xFF\xFE\0\0", 4}, "UTF-32LE"},
                                     {{"\0\0\xFE\xFF", 4}, "UTF-32BE"},
                                     {"\xFF\xFE", "UTF-16LE"},
                                     {"\xFE\xFF", "UTF-16BE"},
                                     {"\xEF\xBB\xBF", "UTF-8"}};

constexpr Magic kBinaryFormats[] = {{"PK\x03\x04", "a ZIP archive or a spreadsheet"},
                                    {"\xD0\xCF\x11\xE0", "an Excel or Word document"},
                                    {"\x1F\x8B", "compressed with gzip"},
                                    {"{\\rtf", "rich text"}};

struct Conversion {
  std::string text;  // up to the first fault
  bool whole = true;

  std::string faultLine() const {
    return "line " + std::to_string(std::count(text.begin(), text.end(), '\n') + 1);
  }
};

Conversion toUtf8(std::string& bytes, const std::string& encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1)
    throw Failure("unknown encoding " + cited(encoding), "`iconv --list` shows the names.");
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);

  Conversion result;
  result.text.reserve(bytes.size());
  char* in = bytes.data();
  for (std::size_t left = bytes.size(); left > 0 && result.whole;) {
    std::array<char, 1 << 14> buffer;
    char* out = buffer.data();
    std::size_t room = buffer.size();
    result.whole = iconv(converter.get(), &in, &left, &out, &room) != SIZE_MAX || errno == E2BIG;
    result.text.append(buffer.data(), out);
  }
  return result;
}

/// The name of the encoding in an XML declaration, as a part of `text`; empty if there is none.
std::string_view declaredEncoding(std::string_view text) {
  if (!text.starts_with("<?xml")) return {};
  text = text.substr(0, text.find("?>"));
  const std::size_t open = text.find_first_of("\"'", text.find("encoding"));
  if (open == std::string_view::npos) return {};
  text.remove_prefix(open + 1);
  return text.substr(0, text.find_first_of("\"'"));
}

std::optional<std::string> markedEncoding(std::string_view bytes) {
  for (const auto& [mark, encoding] : kByteOrderMarks)
    if (bytes.starts_with(mark)) return encoding;

  std::array<int, 2> zeros{};
  for (std::size_t i = 0; i < std::min<std::size_t>(bytes.size(), 1024); ++i) zeros[i % 2] += bytes[i] == 0;
  if (bytes.size() % 2 == 0 && std::max(zeros[0], zeros[1]) > 2 + 4 * std::min(zeros[0], zeros[1]))
    return zeros[0] > zeros[1] ? "UTF-16BE" : "UTF-16LE";

  // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
  const std::string declared = lowered(declaredEncoding(bytes));
  if (!declared.empty() && !declared.starts_with("utf")) return declared;
  return std::nullopt;
}

std::string converted(std::string& bytes, const std::string& fallback) {
  std::optional<std::string> encoding = markedEncoding(bytes);
  if (!encoding && std::ranges::all_of(bytes, [](char c) { return (c & 0x80) == 0; }))
    return std::move(bytes);
  Conversion conversion = toUtf8(bytes, encoding.value_or("UTF-8"));
  if (!conversion.whole && !encoding && !fallback.empty()) conversion = toUtf8(bytes, *(encoding = fallback));
  if (conversion.whole) return std::move(conversion.text);
  if (encoding) throw Failure(conversion.faultLine() + " is not valid in the encoding " + *encoding);
  throw Failure(
      conversion.faultLine() + " is not UTF-8, and the file does not say what its encoding is",
      "Name it: --encoding windows-1252 is the usual one for Western European text saved on Windows.");
}

bool isWebPage(std::string_view text) {
  const std::string head = lowered(trimmed(text).substr(0, 256));
  std::string_view start = head;
  if (start.starts_with("<?xml")) start = trimmed(start.substr(start.find('>') + 1));
  return start.starts_with("<!doctype html") || start.starts_with("<html ") || start.starts_with("<html>");
}

/// A CR in a file whose lines end with LF alone is somebody's data, and stays.
void unifyLineEnds(std::string& text) {
  for (std::size_t at = text.find('\n'); at != std::string::npos; at = text.find('\n', at + 1))
    if (at == 0 || text[at - 1] != '\r') return;
  if (text.find('\n') == std::string::npos) return std::replace(text.begin(), text.end(), '\r', '\n');
  std::size_t kept = 0;
  for (std::size_t at = 0; at < text.size(); ++at)
    if (text[at] != '\r' || text[at + 1] != '\n') text[kept++] = text[at];
  text.resize(kept);
}

}  // namespace

std::string decode(std::string bytes, const std::string& fallback) {
  for (const auto& [signature, format] : kBinaryFormats)
    if (bytes.starts_with(signature))
      throw Failure(std::string("the file is ") + format + ", not plain text",
                    "Unpack it, or save it as CSV or plain text.");

  std::string text = converted(bytes, fallback);
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos)
    throw Failure(Conversion{text.substr(0, zero)}.faultLine() + " holds a zero byte, which text cannot");

  std::string_view unmarked = text;
  while (consume(unmarked, "\uFEFF")) continue;
  text.erase(0, text.size() - unmarked.size());
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
  if (const std::string_view declared = declaredEncoding(text); !declared.empty())
    text.replace(declared.data() - text.data(), declared.size(), "UTF-8");
  if (isWebPage(text))
    throw Failure("the file is a web page (it starts with <html>)",
                  "A download may have saved the page about the file. Get the raw file.");
  unifyLineEnds(text);
  return text;
}

std::string readText(const std::string& path, const std::string& fallback) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> opened(
      path == "-" ? nullptr : std::fopen(path.c_str(), "rb"), std::fclose);
  std::FILE* file = path == "-" ? stdin : opened.get();
  if (file == nullptr) throw Failure(std::string("cannot open the file: ") + std::strerror(errno));
  std::string bytes;
  std::error_code unknown;
  if (const std::uintmax_t size = std::filesystem::file_size(path, unknown); !unknown) bytes.reserve(size);
  std::array<char, 1 << 16> buffer;
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file))
    bytes.append(buffer.data(), count);
  if (std::ferror(file) != 0) throw Failure(std::string("cannot read the file: ") + std::strerror(errno));
  return decode(std::move(bytes), fallback);
}

}  // namespace ontology::cli
