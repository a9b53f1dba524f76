// `==`: several names for one thing.
#include <gmock/gmock.h>

#include "pg_ontology/language/parser.hpp"
#include "pg_ontology/language/printer.hpp"
#include "pg_ontology/reasoner/explanation.hpp"
#include "pg_ontology/reasoner/models.hpp"
#include "support/fixture.hpp"

namespace ontology::test {
namespace {

std::string failureOf(Fixture& fixture, const std::string& query, Mode mode = Mode::Certain) {
  return sqlstateOf([&] { fixture.answers(query, mode); });
}

TEST(Names, PrintAsTheyAreWritten) {
  for (const char* text : {"a == b.", "p(X), X == Y, X = Z :- q(X, Y, Z)."})
    EXPECT_EQ(print(parse(text).at(0)), text);
}

TEST(Names, AnswerUnderEveryName) {
  Fixture fixture("a == b. c == d. r(b, c). r(e, e).");
  EXPECT_EQ(fixture.answers("?(X, Y) :- r(X, Y)."), (Strings{"a|c", "a|d", "b|c", "b|d", "e|e"}));
  EXPECT_EQ(fixture.answers("?(Y) :- r($1, Y).", Mode::Certain, {"a"}), (Strings{"c", "d"}));
  EXPECT_EQ(fixture.answers("?(b) :- r(e, e)."), (Strings{"a", "b"}));
}

TEST(Names, AreOneToEveryTest) {
  Fixture fixture("a == b. p(a). p(c). q(b). lone(X) :- p(X), not q(X).");
  EXPECT_TRUE(fixture.holds("? :- a = b."));
  EXPECT_FALSE(fixture.holds("? :- a != b."));
  EXPECT_EQ(fixture.answers("?(X) :- p(X), X != b."), Strings{"c"});
  EXPECT_EQ(fixture.answers("?(X) :- lone(X)."), Strings{"c"});
  EXPECT_TRUE(fixture.holds("define is(@X) { hit :- @X = a. } ? :- is(b)."));
}

TEST(Names, AreOrderedAndJoinedUnderSomeName) {
  Fixture fixture("a == z. p(a). p(m). q(ab). ab == w.");
  EXPECT_EQ(fixture.answers("?(X) :- p(X), X < b, X > y."), (Strings{"a", "z"}));
  EXPECT_EQ(fixture.answers("?(X) :- p(X), X < X."), (Strings{"a", "z"}));
  EXPECT_EQ(fixture.answers("?(X) :- p(X), X < a."), (Strings{"a", "m", "z"}));
  EXPECT_EQ(fixture.answers("?(Y) :- p(X), Y = X || b."), (Strings{"ab", "mb", "w", "zb"}));
  EXPECT_EQ(fixture.answers("?(Y) :- p(X), Y = X || b, not q(Y)."), (Strings{"mb", "zb"}));
}

TEST(Names, MayBeComputedButNotFromThemselves) {
  Fixture fixture("id(ann, 7). paid(emp7). X == Y :- id(X, N), Y = emp || N.");
  EXPECT_TRUE(fixture.holds("? :- paid(ann)."));
  fixture.add("X == Y :- paid(X), Y = X || x.");
  EXPECT_EQ(failureOf(fixture, "? :- paid(ann)."), "0A000");
}

TEST(Names, DoNotMergeOtherConstants) {
  Fixture fixture("age(a, 1). age(b, 2). M == N :- age(X, M), age(X, N).");
  EXPECT_EQ(fixture.answers("?(N) :- age(a, N)."), Strings{"1"});
  fixture.add("a == b.");
  EXPECT_EQ(failureOf(fixture, "?(N) :- age(a, N)."), "23000");
}

TEST(Names, SatisfyAnEqualityOnlyIfMerged) {
  Fixture fixture("boss(x, a). boss(x, b). boss(x, !B) :- boss(x, a). Y = Z :- boss(X, Y), boss(X, Z).");
  EXPECT_EQ(failureOf(fixture, "?(B) :- boss(x, B)."), "23000");
  fixture.add("k(a, 1). k(b, 1). X == Y :- k(X, K), k(Y, K).");
  EXPECT_EQ(fixture.answers("?(B) :- boss(x, B)."), (Strings{"a", "b"}));
}

TEST(Names, ShareAHeadWithAnEquality) {
  Fixture fixture("t(a, b, c, c). X == Y, Z = W :- t(X, Y, Z, W). p(X), X == e :- t(X, b, _, _).");
  EXPECT_EQ(fixture.answers("?(X) :- p(X)."), (Strings{"a", "b", "e"}));
  fixture.add("t(a, b, c, d).");
  EXPECT_EQ(failureOf(fixture, "?(X) :- p(X)."), "23000");
}

TEST(Names, MergeThroughAnInventedValue) {
  Fixture fixture("p(a). q(b). n(!N) :- p(a). N == X :- n(N), p(X). N == X :- n(N), q(X).");
  EXPECT_EQ(fixture.answers("?(X) :- p(X), q(X)."), (Strings{"a", "b"}));
}

TEST(Names, InventOnceForAGroup) {
  Fixture fixture("p(a). p(b). r(X, !Y) :- p(X). X == Y :- p(X), p(Y).");
  EXPECT_FALSE(fixture.holds("? :- r(_, Y), r(_, Z), Y != Z."));
}

TEST(Names, FollowAChainOfMergesInOneChase) {
  constexpr int kLength = 3000;
  std::string rules = "a0 == b0. Y == Z :- next(X, Y), next(X, Z).";
  for (int i = 0; i < kLength; ++i) {
    for (const std::string side : {"a", "b"})
      rules += "next(" + side + std::to_string(i) + ", " + side + std::to_string(i + 1) + ").";
  }
  Fixture fixture(rules);
  EXPECT_EQ(fixture.answers("?(Y) :- next(a2999, Y)."), (Strings{"a3000", "b3000"}));
}

TEST(Names, FollowAChainThroughTheConstantsOfRules) {
  Fixture fixture("p(z). z == y :- p(z). y == x :- p(y). x == w :- p(x). w == v :- p(u).");
  EXPECT_EQ(fixture.answers("?(X) :- p(X)."), (Strings{"w", "x", "y", "z"}));
}

TEST(Names, MergeFromTheDepthsOfAnEndlessChase) {
  Fixture fixture(R"(
    person(a). person(b). rich(b). twin(a, b).
    parent(X, !P), person(!P) :- person(X).
    X == Y :- twin(X, Y), parent(X, P), parent(P, Q), parent(Q, R), parent(R, S).
  )");
  EXPECT_EQ(fixture.answers("?(X) :- rich(X), parent(X, P), parent(P, _)."), (Strings{"a", "b"}));
}

TEST(Names, RefuseToDependOnANegationThatSeesThem) {
  Fixture fixture(
      "k(a, m). k(b, m). k(c, n). k(d, n). shared(n). X == Y :- k(X, K), k(Y, K), not shared(K).");
  EXPECT_EQ(fixture.answers("?(X) :- k(X, _), X = a."), (Strings{"a", "b"}));
  EXPECT_FALSE(fixture.holds("? :- c = d."));
  fixture.add("m == n.");
  EXPECT_EQ(failureOf(fixture, "? :- a = b."), "0A000");
}

TEST(Names, MakeOneChoice) {
  Fixture fixture("a == b. n(a). n(b). day(X) :- n(X), not night(X). night(X) :- n(X), not day(X).");
  EXPECT_FALSE(fixture.holds("? :- day(a), night(b).", Mode::Possible));
  EXPECT_EQ(countModels(fixture.call()), "2");
}

TEST(Names, MayDependOnAChoice) {
  Fixture fixture("p(a). q(b). q(c). one or other. a == b :- one. a == c :- other.");
  EXPECT_TRUE(fixture.holds("? :- p(X), q(X)."));
  EXPECT_EQ(fixture.answers("?(X) :- p(X)."), Strings{"a"});
  EXPECT_EQ(fixture.answers("?(X) :- p(X).", Mode::Possible), (Strings{"a", "b", "c"}));
  EXPECT_EQ(countModels(fixture.call()), "3");
  fixture.add(":- a = c.");
  EXPECT_EQ(fixture.answers("?(X) :- q(X), X != a."), Strings{"c"});
  EXPECT_EQ(failureOf(fixture, "?(X) :- q(X), X < b."), "0A000");
}

TEST(Names, SayWhyADerivationCannotBeTraced) {
  Fixture fixture("a == z. p(m). q(X) :- p(X), X < a.");
  EXPECT_TRUE(fixture.holds("? :- q(m)."));
  EXPECT_EQ(sqlstateOf([&] { why(fixture.call(), "q(m)"); }), "0A000");
}

TEST(Names, ListAViolationOnce) {
  Fixture fixture("y == z. p(y). :- p(X), X > a.");
  const std::vector<Violation> found = violations(fixture.call());
  ASSERT_EQ(found.size(), 1);
  EXPECT_EQ(found[0].witness, Strings{"p(y)"});
}

}  // namespace
}  // namespace ontology::test
