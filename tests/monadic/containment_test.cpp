#include "pg_ontology/reasoner/containment.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "random_monadic.hpp"
#include "support/fixture.hpp"
#include "support/naive.hpp"
#include "support/random_program.hpp"

namespace ontology::test {
namespace {

/// Mentions the predicates, and says nothing of them.
constexpr std::string_view kVocabulary = "mentioned :- e(X, Y), f(X, Y), a(X), b(X).\n";

std::string compare(const std::string& rules, const std::string& wider, const std::string& narrower) {
  Fixture fixture(std::string(kVocabulary) + rules);
  fixture.settings.searchLimit = 20000;
  std::optional<Counterexample> example;
  const std::string state = sqlstateOf([&] { example = refuteContainment(fixture.call(), wider, narrower); });
  return !state.empty() ? state : example ? "no" : "yes";
}

TEST(Containment, AnAggregateIsNeverTakenForItsInputs) {
  const std::string some = "?(X) :- e(X, _).";
  const std::string two = "?(X) :- count(*) { e(X, _) } >= 2.";
  EXPECT_EQ(compare("", some, two), "yes");
  EXPECT_EQ(compare("", two, some), "no");
  EXPECT_EQ(compare("", some, "?(X) :- a(X), count(*) { e(X, _) } < 2."), "no");
  // These may be refused. The first three are false, and the last is true.
  EXPECT_NE(compare("", "?(X) :- count(*) { e(X, _) } = 1.", some), "yes");
  EXPECT_NE(compare("", "?(X) :- count(*) { e(X, _) } >= 3.", two), "yes");
  EXPECT_NE(compare("one(X) :- count(*) { e(X, _) } = 1.", "?(X) :- one(X).", some), "yes");
  EXPECT_NE(compare(":- a(X), count(*) { e(X, _) } < 1.", some, "?(X) :- a(X)."), "no");
}

std::string repeated(const std::string& step, int times) {
  std::string path = step;
  while (--times > 0) path += " / " + step;
  return "(" + path + ")";
}

std::string pairs(const std::string& path) {
  return "?(X, Y) :- [" + path + "](X, Y).";
}

TEST(Containment, OfPaths) {
  EXPECT_EQ(compare("", pairs("(e | f)*"), pairs("(e* / f)* / e*")), "yes");
  EXPECT_EQ(compare("", pairs("(e* / f)* / e*"), pairs("(e | f)*")), "yes");
  EXPECT_EQ(compare("", pairs("e+"), pairs("e*")), "no");
  EXPECT_EQ(compare("", pairs("(e / ^e / e)+"), pairs("e+")), "yes");  // a walk may turn back
  EXPECT_EQ(compare("", "?(Y) :- [e*](k, Y).", "?(Y) :- [(e / e)*](k, Y)."), "yes");
  EXPECT_EQ(compare("", pairs("e*"), "?(k, k) :- a(_)."), "no");  // k need not be a term
}

TEST(Containment, FindsACounterexampleBeyondTheSearch) {
  std::string lengths = "e";  // all but the multiples of 3 * 5 * 7
  for (const int prime : {3, 5, 7}) {
    for (int rest = 1; rest < prime; ++rest)
      lengths += " | " + repeated("e", rest) + " / " + repeated("e", prime) + "*";
  }
  Fixture fixture(kVocabulary);
  fixture.settings.searchLimit = 0;
  const auto example = refuteContainment(fixture.call(), pairs(lengths), pairs("e+"));
  ASSERT_TRUE(example);
  EXPECT_EQ(example->facts.size(), 105U);
}

TEST(Containment, WithFlagsOnInnerAndInventedValues) {
  const std::string signedBy = R"(define same(@Ca, @From, @To) {
    at(@From). at(Y) :- at(X), e(X, Y), f(Y, @Ca). hit :- at(@To). }
    define each(@From, @To) { at(@From). at(Y) :- at(X), e(X, Y), f(Y, _). hit :- at(@To). })";
  const std::string same = "?(X, Y) :- a(X), same(_, X, Y).";
  const std::string each = "?(X, Y) :- a(X), each(X, Y).";
  EXPECT_EQ(compare(signedBy, each, same), "yes");
  EXPECT_EQ(compare(signedBy, same, same), "yes");
  EXPECT_EQ(compare(signedBy, same, each), "no");

  const std::string loops =
      "f(X, !Y), b(!Y) :- a(X). f(X, !Y), f(!Y, !Z), f(!Z, X) :- b(X). a(Y) :- a(X), e(X, Y).";
  const std::string narrower = "?(X) :- a(X), [e+](X, Y), e(Y, Y).";
  EXPECT_EQ(compare(loops, "?(X) :- [e+](X, Y), e(Y, Y), f(Y, Z), [f+](Z, Z).", narrower), "yes");
  EXPECT_EQ(compare(loops, "?(X) :- [e+](X, Y), [f+](Y, Y).", narrower), "no");
}

TEST(Containment, InADefinitionThatIsNestedInARecursion) {
  const std::string tours = R"(
    define all(@From, @To) { u(@From). u(Y) :- u(X), e(X, Y), [f+](Y, Y). hit :- u(@To). }
    define two(@From, @To) { u(@From). u(Y) :- u(X), e(X, Y), f(Y, Z), f(Z, Y). hit :- u(@To). }
    define last(@From, @To) { u(@From). u(Y) :- u(X), e(X, Y). hit :- u(@To), f(@To, @To). })";
  const auto ends = [](const std::string& name) { return "?(X, Y) :- a(X), " + name + "(X, Y)."; };
  EXPECT_EQ(compare(tours, ends("all"), ends("two")), "yes");
  EXPECT_EQ(compare(tours, ends("all"), ends("all")), "yes");
  EXPECT_EQ(compare(tours, ends("two"), ends("all")), "no");
  EXPECT_EQ(compare(tours, ends("all"), ends("last")), "no");
  EXPECT_EQ(compare(tours + "f(Y, !Z), f(!Z, Y) :- e(_, Y).", ends("all"), ends("last")), "yes");
}

TEST(Containment, UnderTransitivityConstraintsAndChoices) {
  EXPECT_EQ(compare("e(X, Z) :- e(X, Y), e(Y, Z).", "?(X, Y) :- e(X, Y).", pairs("e+")), "yes");
  EXPECT_EQ(compare(":- e(X, Y), f(Y, Z).", pairs("e+ | f+"), pairs("e+ / f*")), "yes");
  EXPECT_EQ(compare("a(X) or b(X) :- e(X, _).", "?(X) :- a(X). ?(X) :- b(X).", "?(X) :- e(X, _)."), "yes");
  EXPECT_EQ(compare("a(X) or b(X) :- e(X, _).", "?(X) :- a(X).", "?(X) :- e(X, _)."), "no");
  EXPECT_EQ(compare("a(k).", "? :- a(X).", "? :- [e+](X, X)."), "yes");
}

TEST(Containment, UnderEqualities) {
  const std::string key = "Y = Z :- e(X, Y), e(X, Z).";
  const std::string narrower = "?(Y) :- e(X, Y), e(X, Z), a(Z).";
  EXPECT_EQ(compare(key, "?(Y) :- a(Y).", narrower), "yes");
  EXPECT_EQ(compare(key, "?(Y) :- b(Y).", narrower), "no");
  EXPECT_EQ(compare(key, "?(X, X) :- e(_, X).", pairs("^e / e")), "yes");
  EXPECT_EQ(compare(key, "?(X, X) :- e(_, X).", pairs("(^e / e)+")), "54000");
}

TEST(Containment, WithTestsIsExactOrRefused) {
  EXPECT_EQ(compare("", "?(X) :- a(X).", "?(X) :- a(X), not b(X)."), "yes");
  EXPECT_EQ(compare("", "?(X) :- a(X), not b(X).", "?(X) :- a(X), not b(X), e(X, _)."), "yes");
  EXPECT_EQ(compare("", "?(X) :- e(X, A), A > 5.", "?(X) :- e(X, B), a(X), B > 5."), "yes");
  EXPECT_EQ(compare("", "?(X) :- e(X, A), A > 5.", "?(X) :- e(X, _)."), "no");
  EXPECT_EQ(compare("", "?(X) :- a(X), not b(X).", "?(X) :- a(X)."), "no");
  // True, but only by arithmetic.
  EXPECT_EQ(compare("", "?(X) :- e(X, A), A > 5.", "?(X) :- e(X, A), A > 6."), "54000");
}

TEST(Containment, TakesRulesInAQueryText) {
  const std::string closure = "r(X, Y) :- e(X, Y). r(X, Z) :- r(X, Y), r(Y, Z). ?(X, Y) :- r(X, Y).";
  EXPECT_EQ(compare("", pairs("e+"), closure), "yes");
  EXPECT_EQ(compare("", closure, pairs("e+")), "yes");
  EXPECT_EQ(compare("", pairs("e"), "e(X, Y) :- f(X, Y). " + pairs("e")), "54000");
  EXPECT_EQ(compare("", pairs("e"), "?(X) :- a(X)."), "42804");
}

Strings answersOn(const std::string& program, const std::string& query, unsigned depth) {
  return naive(program, query, {.maxDepth = depth, .maxSteps = 100000, .frontierOnly = true}).answers;
}

// A counterexample must be one, and a containment must survive a search of small databases.
void compareWithSmallDatabases(unsigned cases, bool nested) {
  unsigned contained = 0;
  unsigned refuted = 0;
  for (unsigned seed = 0; seed < cases; ++seed) {
    RandomMonadic random(seed);
    const std::string rules =
        std::string(kVocabulary) + (seed % 2 == 0 ? random.guardedRules(seed % 4 == 0) : "");
    const int answers = static_cast<int>(random.below(2));
    const std::string wider =
        random.query({nested || seed % 3 == 0, nested, false, false, answers, 2, nested}, "w");
    const std::string narrower =
        seed % 10 == 0 ? wider : random.query({seed % 5 < 2, true, false, false, answers, 3, nested}, "n");
    SCOPED_TRACE(rules + wider + narrower);
    Fixture fixture(rules);
    fixture.settings.searchLimit = 0;  // leaves it all to the behaviours
    std::optional<Counterexample> example;
    ASSERT_EQ(sqlstateOf([&] { example = refuteContainment(fixture.call(), wider, narrower); }), "");
    ++(example ? refuted : contained);
    if (example) {
      std::string program = rules;
      for (const std::string& fact : example->facts) program += fact + ". ";
      SCOPED_TRACE(program);
      const std::string row = answers == 0 ? "" : example->answer[0];
      ASSERT_EQ(std::ranges::count(answersOn(program, wider, 4), row), 0);
      ASSERT_EQ(std::ranges::count(Fixture(program).answers(narrower), row), 1);
      continue;
    }
    fixture.settings.searchLimit = 64000;
    ASSERT_FALSE(refuteContainment(fixture.call(), wider, narrower));
    for (unsigned trial = 0; trial < 6; ++trial) {
      const std::string program = rules + random.facts(4 + trial);
      SCOPED_TRACE(program);
      ASSERT_TRUE(std::ranges::includes(Fixture(program).answers(wider), answersOn(program, narrower, 2)));
    }
  }
  EXPECT_GE(contained, cases / (nested ? 10 : 7));
  EXPECT_GT(refuted, cases / 5);
}

TEST(RandomContainment, AgreesWithSmallDatabases) {
  compareWithSmallDatabases(randomCases(70), false);
}

TEST(RandomContainment, InNestedDefinitionsAgreesWithSmallDatabases) {
  compareWithSmallDatabases(randomCases(40), true);
}

}  // namespace
}  // namespace ontology::test
