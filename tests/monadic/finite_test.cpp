// Paths and definitions where the chase ends, against the oracles that flag and check directly.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "pg_ontology/base/supervision.hpp"
#include "random_monadic.hpp"
#include "support/clingo.hpp"
#include "support/fixture.hpp"
#include "support/naive.hpp"
#include "support/random_program.hpp"

namespace ontology::test {
namespace {

TEST(RandomFinite, QueriesAgreeWithFlagAndCheck) {
  unsigned answered = 0;
  for (unsigned seed = 0; seed < randomCases(200); ++seed) {
    RandomMonadic random(seed);
    const std::string rules = random.facts(9) + (seed % 4 == 0 ? random.guardedRules(false) : "");
    const std::string query = random.query({.definitions = seed % 3 != 0, .negation = seed % 2 == 0});
    SCOPED_TRACE(rules + query);
    const NaiveResult expected = naive(rules, query, {.maxSteps = 200000});
    if (!expected.finished) continue;
    answered += expected.answers.empty() ? 0 : 1;
    ASSERT_EQ(Fixture(rules).answers(query), expected.answers);
  }
  EXPECT_GT(answered, randomCases(60));
}

TEST(RandomFinite, RulesMayRecurseThroughPathsAndInventFromThem) {
  for (unsigned seed = 0; seed < randomCases(80); ++seed) {
    RandomMonadic random(seed);
    std::string rules = random.facts(7);
    rules += "e(X, Y) :- b(X), [" + random.path() + "](X, Y), a(Y).\n";
    rules += "g(X, !N) :- a(X), [" + random.path() + "](X, Y).\n";
    const std::string query =
        seed % 2 == 0 ? "?(X) :- g(X, M), g(X, N), M != N." : "?(X, Y) :- e(X, Y), g(Y, _).";
    SCOPED_TRACE(rules + query);
    const NaiveResult expected = naive(rules, query, {.maxDepth = 2, .maxSteps = 200000});
    if (expected.finished) {
      ASSERT_EQ(Fixture(rules).answers(query), expected.answers);
    }
  }
}

TEST(RandomFinite, QueriesAgreeWithClingoUnderChoices) {
  for (unsigned seed = 0; seed < randomCases(12); ++seed) {
    RandomMonadic random(seed);
    std::string rules = random.facts(6) + "e(Y, X) :- f(X, Y), not a(X). a(X) :- f(X, Y), not e(Y, X).\n";
    rules += "b(Y) :- a(X), node(Y), not [" + random.path() + "](X, Y).\n";
    const std::string query = random.query({.negation = true});
    SCOPED_TRACE(rules + query);
    const ClingoResult expected = clingo(rules, query);
    ASSERT_TRUE(expected.finished && expected.consistent);
    EXPECT_EQ(Fixture(rules).answers(query), expected.certain);
    EXPECT_EQ(Fixture(rules).answers(query, Mode::Possible), expected.possible);
  }
}

TEST(Paths, AnEmptyPathStaysAtItsBoundEnd) {
  Fixture fixture("e(1, 2). other(7).");
  EXPECT_EQ(fixture.answers("?(Y) :- [e*](9, Y)."), Strings{"9"});
  EXPECT_EQ(fixture.answers("?(Y) :- other(X), Z = X + 1, [e*](Z, Y)."), Strings{"8"});
  EXPECT_EQ(fixture.answers("?(X) :- [e*](X, X)."), (Strings{"1", "2", "7"}));
  EXPECT_EQ(fixture.answers("?(X) :- e(X, _), not [e+](_, X)."), Strings{"1"});
}

TEST(Paths, ANegationSeesValuesThatAreInNoFact) {
  Fixture fixture("e(1, 2). other(0). other(7). define large(@A, @B) { hit :- e(@B, _), @A > 5. }");
  EXPECT_EQ(fixture.answers("?(Z) :- other(X), Z = X + 1, not [e*](Z, _)."), Strings{});
  EXPECT_EQ(fixture.answers("?(Z) :- other(X), Z = X + 1, not [e+](Z, _)."), Strings{"8"});
  EXPECT_EQ(fixture.answers("?(Z) :- [e*](9, Z), not [e?](_, Z)."), Strings{});
  EXPECT_EQ(fixture.answers("?(Z) :- other(X), Z = X + 3, not large(Z, _)."), Strings{"3"});
  fixture.add(R"(define stuck(@A) { hit :- other(_), not [e*](@A, _). }
                 define stuckAfter(@A) { hit :- other(@A), Z = @A + 1, not [e*](_, Z). }
                 define last(@A) { hit :- other(_), not [e+](@A, _). }
                 define small(@A) { hit :- other(_), not large(@A, _). })");
  for (const char* query : {"? :- stuck(9).", "? :- stuckAfter(7).", "? :- last(1).", "? :- small(9)."})
    EXPECT_FALSE(fixture.holds(query)) << query;
  for (const char* query : {"? :- last(9).", "? :- last(2).", "? :- small(4)."})
    EXPECT_TRUE(fixture.holds(query)) << query;
  EXPECT_EQ(fixture.answers("?(X) :- last(X)."), (Strings{"0", "2", "7"}));
}

TEST(Definitions, AFlagTakesValuesThatAnotherPathFindsOutsideTheFacts) {
  Fixture fixture("e(1, 2). define pos(@A) { hit :- @A > 0. }");
  EXPECT_EQ(fixture.answers("?(V) :- pos(V), [e+](1, Y), V = Y + 1."), Strings{"3"});
  EXPECT_EQ(fixture.answers("?(V) :- [e+](1, Y), V = Y + 1, pos(V)."), Strings{"3"});
  EXPECT_EQ(fixture.answers("?(V) :- pos(V), [e*](7, V)."), Strings{"7"});
  EXPECT_EQ(fixture.answers("?(V, W) :- pos(V), pos(W), W = V + 5."), (Strings{"1|6", "2|7"}));
  EXPECT_FALSE(fixture.holds("? :- [e+](X, Y), V = X + Y, not [e*](V, _)."));
}

TEST(Definitions, ANestedPathSeesAValueThatIsInNoFact) {
  Fixture fixture("n(1). e(1, 1). define d(@A) { m(@A). hit :- m(Y), [e*](Y, Y). }");
  EXPECT_EQ(fixture.answers("?(Y) :- n(X), Y = X + 1, d(Y)."), Strings{"2"});
  EXPECT_FALSE(fixture.holds("? :- n(X), Y = X + 1, not d(Y)."));
}

TEST(Definitions, AValueOutsideTheFactsServesOnlyTheMatchThatComputesIt) {
  Fixture fixture(
      "n(0). n(1). define d(@A, @B) { at(@A). at(1). hit :- at(@B), [none?](X, @B), Y = X + @B. }");
  EXPECT_THAT(fixture.answers("?(N) :- n(N), M = N + 1, d(X, X), d(X, M), X > 1."),
              testing::ElementsAre("1"));
}

TEST(Paths, ANegatedPathKeepsADivisionFromFailing) {
  EXPECT_THAT(
      Fixture("e(0, 0). e(2, 2). f(1, 0).").answers("?(Y) :- [^e](X, X), not [f / e](_, X), Y = 6 / X."),
      testing::ElementsAre("3"));
}

TEST(Paths, ADefinedStepIsGivenTheEndOfThePath) {
  Fixture fixture("s(a, b). define any(@X, @Y) { hit. }");
  EXPECT_EQ(fixture.answers("?(X) :- [any+](X, z)."), fixture.answers("?(X) :- any(X, z)."));
  EXPECT_THAT(fixture.answers("? :- [any](y, z)."), testing::SizeIs(1));
  EXPECT_THAT(fixture.answers("? :- [s / ^any](a, z)."), testing::SizeIs(1));
}

TEST(Definitions, AParameterIsANumberWhereItsFlagMeetsOne) {
  Fixture fixture(
      "define small(@N) { hit :- @N < 7. } define even(@N) { hit :- 4 = @N * 2. }"
      "define both(@N) { hit :- small(@N), even(@N). } define three(@N) { hit :- none(_). hit :- @N = 3. }"
      "define same(@A, @B) { at(@A). hit :- at(@B). }");
  for (const char* query : {"? :- small('2').", "? :- even('2').", "? :- X = '2', both(X).",
                            "? :- three('3').", "? :- same('2', X), X < 3.", "? :- same('2', X), 4 = X * 2."})
    EXPECT_THAT(fixture.answers(query), testing::SizeIs(1)) << query;
  EXPECT_THAT(fixture.answers("? :- three(a)."), testing::IsEmpty());
}

TEST(Definitions, AParameterTakesTheTypeOfTheTermsThatAWildcardRangesOver) {
  Fixture fixture("n(1). define same(@A, @B) { hit :- @A = @B. }");
  EXPECT_THAT(fixture.answers("? :- same('1', _)."), testing::SizeIs(1));
  EXPECT_THAT(fixture.answers("? :- same(X, _), Y = '0', Y = X - 1."), testing::SizeIs(1));
  EXPECT_THAT(fixture.answers("? :- not same('1', _)."), testing::IsEmpty());
}

TEST(Paths, NegationInARecursiveRuleStaysStratified) {
  Fixture fixture(R"(e(a, b). e(b, c). e(c, d). f(c, x). f(x, c). seen(a).
                     seen(Y) :- seen(X), e(X, Y), not [f+](Y, Y).)");
  EXPECT_EQ(fixture.answers("?(X) :- seen(X)."), (Strings{"a", "b"}));
  EXPECT_EQ(fixture.methods("?(X) :- seen(X).").find("table model"), std::string::npos);
}

TEST(Paths, AQuerySeesMergedValues) {
  Fixture fixture("p(a). q(b). e(X, !Y), k(!Y) :- p(X). e(!Y, X), k(!Y) :- q(X). X = Y :- k(X), k(Y).");
  EXPECT_EQ(fixture.answers("?(Y) :- [e+](a, Y)."), Strings{"b"});
  EXPECT_EQ(fixture.answers("?(Y) :- q(Y), not [e+](a, Y)."), Strings{});
}

TEST(Definitions, ManyFlagsShareOneVersion) {
  Fixture fixture(R"(e(a, b). e(b, a).
    define wide(@A, @B, @C, @D, @E, @F, @G) {
      u(a).
      u(Y) :- u(@A), e(@A, Y).  u(Y) :- u(@B), e(@B, Y).  u(Y) :- u(@C), e(@C, Y).
      u(Y) :- u(@D), e(@D, Y).  u(Y) :- u(@E), e(@E, Y).  u(Y) :- u(@F), e(@F, Y).
      u(Y) :- u(@G), e(@G, Y).
      hit :- u(b).
    })");
  EXPECT_EQ(fixture.answers("?(A, B, C, D, E, F, G) :- wide(A, B, C, D, E, F, G).").size(), 127U);
}

TEST(Definitions, NestingThatMultipliesRulesStopsAtTheMemoryLimit) {
  std::string rules = "e(a, b). define d0(@A, @B) { hit :- e(@A, @B). }\n";
  for (int i = 1; i <= 30; ++i) {
    const std::string inner = "d" + std::to_string(i - 1);
    rules +=
        "define d" + std::to_string(i) + "(@A, @B) { hit :- " + inner + "(@A, X), " + inner + "(X, @B). }\n";
  }
  Fixture fixture(rules);
  EXPECT_EQ(fixture.answers("?(Y) :- d3(a, Y)."), Strings{});
  Supervisor supervisor;
  const CallScope scope(supervisor, 16 << 20);
  EXPECT_EQ(sqlstateOf([&] { fixture.answers("?(Y) :- d30(a, Y)."); }), "53200");
}

TEST(Definitions, AViolationShowsTheDefinedFact) {
  Fixture fixture("e(a, b). p(b). define next(@A, @B) { hit :- e(@A, @B). } :- next(a, X), p(X).");
  const std::vector<Violation> found = violations(fixture.call());
  ASSERT_EQ(found.size(), 1U);
  EXPECT_THAT(found[0].witness, testing::UnorderedElementsAre("next(a, b)", "p(b)"));
}

}  // namespace
}  // namespace ontology::test
