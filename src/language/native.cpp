// The statements of the native language.
#include <algorithm>

#include "body_reader.hpp"
#include "formats.hpp"
#include "shape.hpp"

namespace ontology::syntax {
namespace {

constexpr const char* kDisjunctHint =
    "A head is a list of atoms, or a choice between such lists, as in (p(X), q(X)) or r(X).";
constexpr const char* kPathHint =
    "A head cannot be a path. It is made of atoms, and has parentheses only as in (p(X), q(X)) or r(X).";

class NativeReader {
 public:
  explicit NativeReader(Scanner& in) : in_(in), atoms_(in), bodies_(in, atoms_) {}

  std::vector<ast::Statement> statements() {
    std::vector<ast::Statement> statements;
    while (!in_.atEnd()) {
      if (!atoms_.acceptPrefix()) statements.push_back(statement());
    }
    return statements;
  }

 private:
  ast::Statement statement() {
    ast::Statement statement{.position = in_.position()};
    statement.label = atoms_.label();
    if (in_.accept("?")) {
      statement.content = query();
    } else if (acceptDefine()) {
      statement.content = definition();
    } else {
      statement.content = rule();
    }
    return statement;
  }

  ast::Query query() {
    ast::Query query{atoms_.arguments()};
    in_.expect(":-", "A query reads ?(X, Y) :- body. Without answer variables it is ? :- body.");
    query.body = bodies_.body();
    endStatement("\",\" or \".\"");
    return query;
  }

  /// `define` may also be a predicate, even in `define or other.`
  bool acceptDefine() {
    const Scanner start = in_;
    if (!in_.acceptWord("define")) return false;
    Scanner ahead = in_;
    const auto atFlags = [&] { return ahead.accept("(") && (ahead.at("@") || ahead.at(")")); };
    if (atoms_.atSymbol() && (!ahead.acceptWord("or") || ahead.at("{") || atFlags())) return true;
    in_ = start;
    return false;
  }

  ast::Definition definition() {
    constexpr std::string_view kHint =
        "A definition reads define name(@Flag, ...) { rules }, with no labels inside.";
    ast::Definition definition{atoms_.predicate(), atoms_.arguments()};
    in_.expect("{", kHint);
    while (!in_.accept("}")) {
      if (in_.atEnd() || in_.at("[") || in_.at("?") || acceptDefine()) in_.expected("a rule or \"}\"", kHint);
      definition.rules.push_back(rule());
    }
    in_.accept(".");
    return definition;
  }

  ast::Rule rule() {
    ast::Rule rule;
    if (!in_.at(":-")) head(rule);
    if (in_.accept(":-")) {
      rule.body = bodies_.body();
      endStatement("\",\" or \".\"");
    } else {
      endStatement("\":-\" or \".\"");
    }
    return rule;
  }

  void head(ast::Rule& rule) {
    const bool enclosed = in_.at("(");
    std::vector<std::uint32_t> sizes{disjunct(rule)};
    refuseBars();
    rule.disjunctive = in_.atWord("or");
    // Or else `[knows+](ann, bob).` would pass for a label and two facts.
    if (enclosed && !rule.disjunctive) in_.expected("\"or\"", kPathHint);
    while (in_.acceptWord("or")) sizes.push_back(disjunct(rule));
    while (!rule.disjunctive && in_.accept(",")) headItem(rule);
    refuseBars();
    if (in_.at(",") || in_.atWord("or"))
      in_.fail(in_.position(), "a head cannot mix \",\" and \"or\" without parentheses", kDisjunctHint);
    if (rule.disjunctive && std::ranges::max(sizes) > 1) rule.disjunctSizes = std::move(sizes);
  }

  /// One item, or several in parentheses. Returns the number of its atoms.
  std::uint32_t disjunct(ast::Rule& rule) {
    const std::size_t before = rule.head.size();
    const bool enclosed = in_.accept("(");
    do {
      headItem(rule);
    } while (enclosed && in_.accept(","));
    if (enclosed) {
      refuseBars();
      if (in_.atWord("or")) in_.fail(in_.position(), "\"or\" cannot stand inside parentheses", kDisjunctHint);
      if (!in_.accept(")")) in_.expected("\",\" or \")\"", kDisjunctHint);
    }
    return rule.head.size() - before;
  }

  void refuseBars() {
    if (!in_.at("|") && !in_.at(";")) return;
    in_.fail(in_.position(), cite(in_.rest().substr(0, 1)) + " cannot join head atoms",
             "Write \"or\", which means at least one and maybe more; other systems give | and ; a minimal "
             "reading. A statement ends with a full stop.");
  }

  void headItem(ast::Rule& rule) {
    const ast::Position at = in_.position();
    checkHeadLength(in_, at, rule.head.size() + rule.equalities.size() + 1);
    if (bodies_.atNegation() && !atLoneNot()) {
      in_.fail(at, "\"not\" cannot stand in a head",
               "To forbid something, write a constraint: :- p(X), q(X).");
    }
    if (bodies_.atAtom()) {
      rule.head.push_back(atoms_.atom());
      return;
    }
    if (in_.at("(") || in_.at(")")) in_.expected("an atom or an equality", kDisjunctHint);
    if (in_.atEnd() || in_.at("[") || in_.at(".") || in_.at(":-") || in_.at("! ")) {
      in_.expected("an atom or an equality",
                   "A head cannot be a path. A constraint has no head: :- p(X), q(X).");
    }
    constexpr std::string_view kHint =
        "A head holds atoms such as p(X), or equalities between two terms such as Y = Z.";
    const Scanner start = in_;
    ast::Term left = atoms_.term();
    if (in_.at(",") || in_.at(")")) start.expected("an atom or an equality", kPathHint);
    const bool mergesNames = in_.accept("==");
    if (!mergesNames) in_.expect("=", kHint);
    rule.equalities.push_back({std::move(left), atoms_.term(), mergesNames});
  }

  /// Whether it is the predicate `not` in `not or other.`
  bool atLoneNot() const {
    Scanner ahead = in_;
    return ahead.acceptWord("not") && ahead.atWord("or");
  }

  void endStatement(std::string_view expectation) {
    if (in_.accept(".")) return;
    const bool arrow = in_.at("->") || in_.at("<-");
    in_.expected(expectation,
                 arrow ? "A rule reads head :- body. For rules with arrows, use the format chasebench."
                       : "Put commas between atoms, and end each statement with a full stop.");
  }

  Scanner& in_;
  AtomReader atoms_;
  BodyReader bodies_;
};

}  // namespace

std::vector<ast::Statement> readNative(Scanner& in) {
  return NativeReader(in).statements();
}

}  // namespace ontology::syntax
