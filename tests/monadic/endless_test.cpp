// Paths, flags and transitivity over a chase that does not end.
#include <gtest/gtest.h>

#include <algorithm>

#include "random_monadic.hpp"
#include "support/fixture.hpp"
#include "support/naive.hpp"
#include "support/random_program.hpp"

namespace ontology::test {
namespace {

/// Leaves the two bounds hardly any steps.
Fixture decidedOnly(const std::string& rules) {
  Fixture fixture(rules);
  fixture.settings.searchLimit = 0;
  return fixture;
}

/// A cut of the chase has true answers only, and one that is deep enough has them all.
bool agreesWithDeepCut(const std::string& rules, const std::string& query, const Strings& answers) {
  for (const unsigned depth : {3, 5, 8, 12}) {
    const NaiveResult cut =
        naive(rules, query, {.maxDepth = depth, .maxSteps = 300000, .frontierOnly = true});
    EXPECT_TRUE(std::ranges::includes(answers, cut.answers)) << testing::PrintToString(cut.answers);
    if (depth > 3 && cut.answers == answers) return true;
  }
  return false;
}

void compareWithCuts(unsigned cases, const RandomMonadic::Knobs& knobs, const Strings& upperRules = {""}) {
  unsigned confirmed = 0;
  unsigned marked = 0;
  for (unsigned seed = 0; seed < cases; ++seed) {
    RandomMonadic random(seed);
    std::string rules = random.facts(4);
    rules += random.guardedRules(true);
    rules += upperRules[random.below(upperRules.size())];
    std::string query = random.query(knobs);
    if (upperRules.size() > 1) std::ranges::replace(query, 'f', 'g');
    SCOPED_TRACE(rules + query);
    Fixture fixture = decidedOnly(rules);
    Strings answers;
    ASSERT_EQ(sqlstateOf([&] { answers = fixture.answers(query); }), "");
    const std::string methods = fixture.methods(query);
    ASSERT_EQ(methods.find("bounds"), std::string::npos);
    marked += methods.find("Marks") == std::string::npos ? 0 : 1;
    confirmed += agreesWithDeepCut(rules, query, answers) ? 1 : 0;
    ASSERT_FALSE(testing::Test::HasFailure()) << testing::PrintToString(answers);
  }
  EXPECT_GT(confirmed, cases * 9 / 10);  // the oracle gives up on some
  EXPECT_GT(marked, cases / 20);
}

// The model is a line of `e` below c, with `f` pointing back up.
TEST(Marks, AFlagsValueMayGoOnThroughARecursion) {
  Fixture fixture = decidedOnly(R"(s(c). e(X, !Y), f(!Y, X), s(!Y) :- s(X).
      down(X, Y) :- e(X, Y). down(X, Z) :- down(X, Y), down(Y, Z).
      above(X, Y) :- f(X, Y). below(Y, X) :- above(X, Y). above(Y, X) :- below(X, Y). below(X, Z) :- below(X, Y), below(Y, Z).)");
  EXPECT_FALSE(fixture.holds("? :- [^down+](Z, Z)."));
  EXPECT_EQ(fixture.answers("?(Y) :- [e+](Z, Z), above(X, Z), above(X, Y)."), Strings{});
  EXPECT_EQ(fixture.answers("?(Y) :- [(e | f)+](Z, Z), above(X, Z), above(X, Y)."), Strings{"c"});
}

TEST(RandomEndless, PathsAgreeWithDeepCuts) {
  compareWithCuts(randomCases(100), {.definitions = false, .atoms = 4});
}

TEST(RandomEndless, DefinitionsAgreeWithDeepCuts) {
  compareWithCuts(randomCases(60), {.nesting = false});
}

TEST(RandomEndless, NestedDefinitionsAgreeWithDeepCuts) {
  compareWithCuts(randomCases(50), {.deep = true});
}

// No cut tells what a negation gives. So the rules only seem endless, and the chase is the oracle.
TEST(RandomEndless, NegationAgreesWithTheChaseWhereThatEnds) {
  unsigned marked = 0;
  for (unsigned seed = 0; seed < randomCases(60); ++seed) {
    RandomMonadic random(seed);
    std::string rules = random.facts(4);
    rules += random.guardedRules(false) + "tag(X, one) :- t(X). stage(two).\n";
    const std::string query = random.query({.negation = true, .deep = seed % 2 == 0});
    SCOPED_TRACE(rules + query);
    Fixture fixture = decidedOnly(rules + "a(X) :- tag(X, S), stage(S).");
    Strings answers;
    EXPECT_EQ(sqlstateOf([&] { answers = fixture.answers(query); }), "");
    if (testing::Test::HasFailure()) break;
    EXPECT_EQ(answers, Fixture(rules).answers(query));
    marked += fixture.methods(query).find("Marks") == std::string::npos ? 0 : 1;
  }
  EXPECT_GT(marked, randomCases(10));
}

TEST(RandomEndless, BagsMayHaveConstantsAndNegation) {
  compareWithCuts(randomCases(150), {.definitions = false, .atoms = 4},
                  {"g(X, Y) :- f(X, Y). g(Y, C) :- t(Y), node(C), b(C).",
                   "g(X, Y) :- e(X, Y), not a(Y). g(c1, Y) :- s(Y).",
                   "o(X, X) :- a(X). o(Y, C) :- o(X, C), e(X, Y), node(C). g(Y, C) :- o(Y, C), t(Y)."});
}

TEST(RandomEndless, OrientedAndTransitiveRulesAgreeWithDeepCuts) {
  compareWithCuts(
      randomCases(60), {.definitions = false, .atoms = 4},
      {"g(X, Y) :- e(X, Y). g(X, Z) :- g(X, Y), g(Y, Z).",
       "g(X, Y) :- f(X, Y). h(Y, X) :- g(X, Y). g(Y, X) :- h(X, Y). h(X, Z) :- h(X, Y), h(Y, Z).",
       "g(X, Y) :- f(X, Y). g(X, Z) :- g(X, Y), e(Y, Z).", "g(X, Z) :- e(X, Y), f(Z, Y). g(c0, c1).",
       "g(X, X) :- t(X). h(X, Z) :- e(X, Y), g(Y, Z). g(X, Z) :- e(X, Y), h(Y, Z)."});
}

/// A line of descent from `start`. Every generation that is a multiple of `period` has `name`.
std::string every(int period, const std::string& name) {
  std::string rules = name + "0(X) :- start(X). " + name + "(X) :- " + name + "0(X), born(X).\n";
  for (int i = 0; i < period; ++i)
    rules +=
        name + std::to_string((i + 1) % period) + "(Y) :- " + name + std::to_string(i) + "(X), e(X, Y).\n";
  return rules;
}

const std::string kLine = "start(k). line(X) :- start(X). e(X, !Y), line(!Y), born(!Y) :- line(X).\n";

TEST(Marks, RestAsDeepAsTheyHaveTo) {
  Fixture fixture = decidedOnly(kLine + every(3, "a") + every(5, "b") + every(2, "c"));
  // Both hold first in generation 15, which is odd, and next in 30.
  const std::string evenAndBack = "[(e / e)+](X, Y), [(^e / ^e / ^e)+](Y, X)";
  EXPECT_TRUE(fixture.holds("? :- a(X), b(X), " + evenAndBack + ", a(Y), b(Y)."));
  EXPECT_TRUE(fixture.holds("? :- a(X), b(X), c(X), " + evenAndBack + ", c(Y)."));
  EXPECT_FALSE(fixture.holds("? :- a(X), b(X), c(X), " + evenAndBack + ", not c(Y)."));
  EXPECT_FALSE(fixture.holds("? :- [(e / e)+](X, Y), [e / (e / e)*](X, Y)."));
}

TEST(Marks, OneValueHasToServeAllUsesOfAFlag) {
  Fixture fixture = decidedOnly(R"(
    hop(x). hop(y). signs(!C, N), ca(!C) :- hop(N). signs(!U, C), ca(!U) :- ca(C).
    define common(@Ca, @A, @B) { ok(N) :- signs(@Ca, N). ok(N) :- ok(M), signs(M, N). hit :- ok(@A), ok(@B). })");
  EXPECT_EQ(fixture.answers("?(A, B) :- hop(A), hop(B), common(_, A, B)."), (Strings{"x|x", "y|y"}));
  EXPECT_EQ(fixture.answers("?(A, B) :- hop(A), hop(B), common(_, A, B), A < B."), Strings{});
  EXPECT_EQ(fixture.answers("?(B) :- hop(B), not common(_, x, B)."), Strings{"y"});
}

TEST(Marks, ServeConstraintsAndRecursion) {
  Fixture fixture = decidedOnly(R"(
    next(a, b). next(b, c). next(d, a). on(a).
    e(X, !Y), e(!Y, !Z), e(!Z, !Y), p(!Z) :- on(X).  f(X, !Y), p(!Y) :- p(X).  e(X, Y) :- f(X, Y).
    on(N) :- next(X, N), e(X, Y), [e+](Y, Y).)");
  EXPECT_EQ(fixture.answers("?(X) :- on(X)."), (Strings{"a", "b", "c"}));
  fixture.add(":- next(_, X), not next(X, _), e(X, Y), [e+](Y, Y).");
  EXPECT_EQ(violations(fixture.call()).size(), 1U);
}

TEST(Marks, EachRoundOfARecursionMayHaveItsOwn) {
  const std::string all = R"(
    define loop(@A) { hit :- [(e | f)+](@A, @A). }
    define all(@From) { u(@From). u(Y) :- u(X), e(X, Y), loop(Y). hit :- u(X), a(X). })";
  // Generation 5 is reached only if each of the five lies on a cycle.
  const std::string rules = kLine + every(5, "a") + all + "f(Y, X) :- e(X, Y), b(Y).";
  EXPECT_TRUE(decidedOnly(rules + every(2, "b")).holds("? :- all(k)."));
  EXPECT_FALSE(decidedOnly(rules + every(3, "b") + "f(Y, k) :- e(k, Y).").holds("? :- all(k)."));
}

TEST(Marks, AreAsManyAsTheQueryNeeds) {
  std::string chain = "? :- born(X0)";
  for (int i = 0; i < 40; ++i) chain += ", [e+](X" + std::to_string(i) + ", X" + std::to_string(i + 1) + ")";
  EXPECT_FALSE(decidedOnly(kLine).holds(chain + ", [e+](X40, X0)."));
  const std::string ring =
      "? :- [e+](A, B), [e+](B, C), [e+](C, D), [e+](D, E), [e+](E, F), [e+](F, G), [e+](G, H), [e+](H, I)";
  EXPECT_TRUE(decidedOnly(kLine).holds(ring + ", [e+](A, I)."));
}

TEST(Marks, MayBeNegatedAndToldApart) {
  const std::string apart = "? :- [e+](k, X), [e+](k, Y), X != Y, not [e+](X, Y), not [e+](Y, X).";
  Fixture line = decidedOnly(kLine);
  EXPECT_FALSE(line.holds("? :- [e+](X, Y), not [e+](X, Y)."));
  EXPECT_TRUE(line.holds("? :- [e+](X, Y), not [e+](Y, X)."));
  EXPECT_FALSE(line.holds("? :- e(X, Y), e(X, Z), Y != Z."));
  EXPECT_FALSE(line.holds("? :- line(X), not [e+](X, _)."));
  EXPECT_FALSE(line.holds(apart));
  EXPECT_TRUE(decidedOnly(kLine + "e(X, !Y), line(!Y) :- born(X).").holds(apart));
}

TEST(Orientation, TransitivityMayFeedTheRulesThatInvent) {
  Fixture fixture = decidedOnly(R"(
    part(a). part(b). top(a). in(X, !Y) :- part(X). part(Y) :- in(X, Y).
    in(X, Z) :- in(X, Y), in(Y, Z). below(Y) :- top(X), in(X, Y).)");
  EXPECT_EQ(fixture.answers("?(X) :- in(X, Y), below(Y)."), Strings{"a"});
  EXPECT_FALSE(fixture.holds("? :- in(X, Y), in(Y, X)."));
  EXPECT_TRUE(fixture.holds("? :- in(X, Y), in(Y, Z), in(X, Z), below(X)."));
}

}  // namespace
}  // namespace ontology::test
