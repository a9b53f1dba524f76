// Random questions that compare distant values, against clingo.
//
// The rules that invent are cyclic, so the reasoner has to treat their chase as endless. But each needs a
// level that runs out, so clingo can ground them.
#include <gtest/gtest.h>

#include <random>

#include "support/clingo.hpp"
#include "support/fixture.hpp"
#include "support/random_program.hpp"

namespace ontology::test {
namespace {

class RandomTrees {
 public:
  explicit RandomTrees(unsigned seed) : random_(seed) {}

  std::string rules(bool choices) {
    std::string text = R"(
        two(a). one(b). e(a, b). p(a). q(b). f(c, c).
        one(Y) :- child(X, Y), two(X). open(X) :- two(X). open(X) :- one(X).
        t(X, Y, Z) :- t(X, Y, Z). node(X) :- e(X, _). node(Y) :- child(_, Y).
        child(X, !Y) :- open(X).
    )";
    text += pick({"e(X, Y) :- child(X, Y).", "e(Y, X) :- child(X, Y).", "e(X, Y) :- child(X, Y), open(Y)."});
    text += pick({"", "e(b, a).", "f(b, c).", "e(b, c). e(c, c)."});
    text += pick({"", "", "child(X, !Y), f(X, !Y) :- one(X).",
                  "t(X, Y, !Z), child(Y, !Z) :- child(X, Y), one(Y).",
                  "t(X, !Y, !Z), child(X, !Y), node(!Z) :- one(X).", "f(!Y, !Y), node(!Y) :- q(b)."});
    for (unsigned rules = 2 + random_() % 3; rules > 0; --rules) {
      text += pick({"f(Y, X) :- child(X, Y), open(X).", "f(Z, X) :- t(X, Y, Z).", "e(Y, Z) :- t(X, Y, Z).",
                    "f(X, X) :- one(X).", "f(X, c) :- q(X).", "p(Y) :- e(X, Y), q(X).",
                    "q(Y) :- child(X, Y), p(X).", "p(X) :- child(X, Y), one(Y).",
                    "q(X) :- node(X), not open(X).", "p(X) :- one(X)."});
    }
    if (!choices) return text;
    text += pick({"p(X) or q(X) :- node(X).", "p(X) :- node(X), not r(X). r(X) :- node(X), not p(X).",
                  "f(X, Y) or q(Y) :- child(X, Y).", "p(X) or child(X, !Y) :- one(X)."});
    return text + pick({"", "", ":- e(X, Y), p(X), p(Y).", ":- " + body("XY") + "."});
  }

  std::string query() {
    const std::string variables = pick({"XY", "XY", "XYZ"});
    const std::string answer = pick({"? :- ", "? :- ", "?(X) :- ", "?(X, Y) :- "});
    switch (random_() % 8) {
      case 0:
        return "h(X) :- " + body(variables) + ". " + answer + "e(X, Y), " + pick({"h(Y).", "not h(Y)."});
      case 1:
        return "h(X, Y) :- e(X, Y), " + body("XYZ") + ". " + answer + "e(X, Y), e(Y, Z), " +
               pick({"h(Y, Z).", "not h(Y, Z)."});
      case 2:
        return "h(X, Y) :- " + unary("X") + ", " + unary("Y") + ", " + test("X", "Y") + ". " +
               pick({"", "h(X, Y) :- f(X, Z), e(Y, Z).", "h(X, X) :- q(X)."}) + answer + body(variables) +
               pick({", h(Y, X).", ", not h(X, Y)."});
      case 3:
        return "h(X, Y) :- e(X, Y). " +
               pick({"h(X, Z) :- h(X, Y), h(Y, Z).", "h(X, Z) :- h(X, Y), f(Y, Z).",
                     "h(X, Z) :- e(X, Y), p(Y), h(Y, Z)."}) +
               answer + body("XY") + pick({", h(Y, X).", ", not h(X, Y)."});
      default:
        return answer + body(variables) + ".";
    }
  }

 private:
  std::string pick(const Strings& options) { return options[random_() % options.size()]; }

  std::string unary(const std::string& x) {
    return pick({"p(" + x + ")", "q(" + x + ")", "node(" + x + ")", "e(_, " + x + ")", "[e+](a, " + x + ")"});
  }

  std::string test(const std::string& x, const std::string& y) {
    const std::string pair = random_() % 2 == 0 ? "(" + x + ", " + y + ")" : "(" + y + ", " + x + ")";
    const std::string path = pick({"[e+]", "[e*]", "[(e | f)+]", "[e / ^e]", "[f / e*]"});
    return pick({x + " != " + y, x + " != " + y, "not e" + pair, "not f" + pair, "e" + pair, path + pair,
                 "not " + path + pair, "not t(" + x + ", _, " + y + ")"});
  }

  std::string body(const std::string& variables) {
    std::string text = unary({variables[0]});
    for (std::size_t v = 1; v < variables.size(); ++v) {
      text += ", " + unary({variables[v]});
      for (unsigned tests = 1 + random_() % 2; tests > 0; --tests)
        text += ", " + test({variables[random_() % v]}, {variables[v]});
    }
    return text;
  }

  std::mt19937 random_;
};

/// `method` is a word that the explanation of some share of the questions has to have.
void compareWithClingo(unsigned cases, bool choices, Method forced, const std::string& method) {
  unsigned placed = 0;
  for (unsigned seed = 0; seed < cases && !testing::Test::HasFailure(); ++seed) {
    RandomTrees random(seed);
    const std::string rules = random.rules(choices);
    const std::string query = random.query();
    SCOPED_TRACE("seed " + std::to_string(seed) + rules + "\n" + query);
    const ClingoResult expected = clingo(rules, query);
    if (!expected.finished) continue;
    Fixture fixture(rules);
    fixture.settings.searchLimit = 0;  // or a search would find the end of the chase
    fixture.settings.method = forced;
    if (!expected.consistent) {
      EXPECT_EQ(sqlstateOf([&] { fixture.answers(query); }), "23000");
      continue;
    }
    EXPECT_EQ(fixture.answers(query), expected.certain);
    EXPECT_EQ(fixture.answers(query, Mode::Possible), expected.possible);
    placed += fixture.methods(query).find(method) == std::string::npos ? 0 : 1;
  }
  EXPECT_GT(placed, cases / 5);
}

TEST(PlacementRandom, MarksAgreeWithClingoOnStratifiedRules) {
  compareWithClingo(randomCases(60), false, Method::Auto, "Marks");
}

TEST(PlacementRandom, TheGameAgreesWithClingoOnStratifiedRules) {
  compareWithClingo(randomCases(20), false, Method::Game, "distant");
}

TEST(PlacementRandom, TheGameAgreesWithClingoOnChoices) {
  compareWithClingo(randomCases(40), true, Method::Auto, "distant");
}

}  // namespace
}  // namespace ontology::test
