// A libFuzzer target for the parser that FUZZ_FORMAT names. Any input is either refused with a position and a
// hint, or gives statements that print as native text which parses back to the same tree.
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "pg_ontology/base/error.hpp"
#include "pg_ontology/language/parser.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology {
namespace {

void check(bool invariant, const std::string& evidence) {
  if (invariant) return;
  std::fprintf(stderr, "broken invariant: %s\n", evidence.c_str());
  std::abort();
}

/// Spells out a tree without its positions, and without the printer's help.
struct Outline {
  template <class... Parts>
  void node(const Parts&... parts) {
    text += '(';
    ((*this)(parts), ...);
    text += ')';
  }
  template <class Item>
  void operator()(const std::vector<Item>& items) {
    for (const Item& item : items) node(item);
    text += ';';
  }
  template <class Scalar>
  requires std::is_enum_v<Scalar> || std::is_integral_v<Scalar>
  void operator()(Scalar value) { text += std::to_string(static_cast<int>(value)) + ','; }
  void operator()(const std::string& name) { text += std::to_string(name.size()) + ':' + name; }
  void operator()(const ast::Term& x) { node(x.kind, x.text); }
  void operator()(const ast::Expression& x) { x.operands.empty() ? node(x.term) : node(x.op, x.operands); }
  void operator()(const ast::Condition& x) { node(x.comparison, x.left, x.right); }
  void operator()(const ast::Path& x) { node(x.kind, x.predicate, x.parts); }
  void operator()(const ast::Atom& x) { x.path ? node(*x.path, x.terms) : node(x.predicate, x.terms); }
  void operator()(const ast::Body& x) { node(x.positive, x.negative, x.conditions); }
  void operator()(const ast::Equality& x) { node(x.left, x.right); }
  void operator()(const ast::Rule& x) { node(x.head, x.disjunctive, x.equalities, x.body, x.disjunctSizes); }
  void operator()(const ast::Definition& x) { node(x.name, x.flags, x.rules); }
  void operator()(const ast::Query& x) { node(x.answer, x.body); }

  std::string text;
};

std::string outline(const ast::Statement& statement) {
  Outline result;
  result(statement.label);
  std::visit(result, statement.content);
  return result.text;
}

void fuzz(std::string_view text) {
  std::vector<ast::Statement> statements;
  try {
    statements = parse(text, Format::FUZZ_FORMAT);
  } catch (const Error& error) {
    const std::string message = error.what();
    check(error.code() != ErrorCode::Internal && !error.hint().empty(), message);
    check(message.find(" at line ") != message.npos && message.find(" at line 0") > message.find(':'),
          message);
  }
  std::string all;
  for (const ast::Statement& statement : statements) {
    const std::string printed = print(statement);
    const std::vector<ast::Statement> again = parse(printed);
    check(again.size() == 1 && outline(again[0]) == outline(statement), printed);
    all += printed + '\n';
  }
  check(parse(all).size() == statements.size(), all);
}

}  // namespace
}  // namespace ontology

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  ontology::fuzz({reinterpret_cast<const char*>(data), size});
  return 0;
}
