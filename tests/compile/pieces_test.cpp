// The rewriting by piece unifiers: cases worked out from the definitions, and random programs against
// oracles.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "pg_ontology/reasoner/rewriting.hpp"
#include "support/clingo.hpp"
#include "support/fixture.hpp"
#include "support/naive.hpp"
#include "support/random_program.hpp"

namespace ontology::test {
namespace {

/// Sticky, and in no other decided class.
constexpr const char* kTwoLines = R"(
  mouse(m). elephant(e).
  mother(X, !Y), mouse(!Y) :- mouse(X).
  father(X, !Y), elephant(!Y) :- elephant(X).
  bigger(X, Y) :- elephant(X), mouse(Y).
  rival(X, Y) :- bigger(X, Y), mouse(Y).
)";

class Pieces : public testing::Test {
 protected:
  Pieces() { fixture.settings.method = Method::Rewriting; }

  Fixture fixture;
};

TEST_F(Pieces, AnInventedValueTakesAllItsAtomsAtOnce) {
  fixture.add("s(a). t(b). r(X, !Y), u(!Y) :- s(X). r(X, !Y) :- t(X). v(!Y) :- s(_).");
  EXPECT_EQ(fixture.answers("?(X) :- r(X, Y), u(Y)."), Strings{"a"});
  EXPECT_FALSE(fixture.holds("? :- r(X, Y), v(Y)."));
  EXPECT_FALSE(fixture.holds("? :- r(X, X)."));
  EXPECT_FALSE(fixture.holds("? :- r(a, Y), r(b, Y)."));
  EXPECT_FALSE(fixture.holds("? :- u(a)."));
}

TEST_F(Pieces, TwoInventedValuesAreNotOne) {
  fixture.add("s(a). r(!X, !Y) :- s(_).");
  EXPECT_TRUE(fixture.holds("? :- r(X, Y)."));
  EXPECT_FALSE(fixture.holds("? :- r(X, X)."));
  EXPECT_TRUE(fixture.holds("? :- r(X, Y), X != Y."));
}

TEST_F(Pieces, PiecesAreAlsoUnifiedTogether) {
  // The step for either atom alone gives a query that the first subsumes.
  fixture.add("s(a). n(!X) :- s(_). p(X, X) :- n(X).");
  EXPECT_TRUE(fixture.holds("? :- p(Y, Z), p(Z, Y)."));
}

TEST_F(Pieces, TestsOnConstantsStay) {
  fixture.add(std::string(kTwoLines) + "elephant(f). elephant(g). shy(X) :- bigger(X, _), X > f.");
  EXPECT_EQ(fixture.answers("?(X) :- bigger(X, Y), mother(_, Y), not shy(X)."), (Strings{"e", "f"}));
  EXPECT_EQ(fixture.answers("?(X) :- bigger(X, Y), Y != m, X != $1.", Mode::Certain, {"f"}),
            (Strings{"e", "g"}));
}

TEST_F(Pieces, RefusesToTellInventedValuesApart) {
  fixture.add(kTwoLines);
  EXPECT_EQ(sqlstateOf([&] { fixture.holds("? :- mouse(X), mouse(Y), X != Y."); }), "54000");
  EXPECT_EQ(sqlstateOf([&] { fixture.holds("? :- mother(X, Y), not mouse(Y)."); }), "54000");
}

TEST_F(Pieces, ANullEqualsOnlyItself) {
  fixture.database.add({"pair", {Type::text(), Type::text()}, {{"a", std::nullopt}, {"b", std::nullopt}}});
  fixture.add("likes(X, Y, !Z) :- pair(X, Y). likes(X, Z, !U) :- likes(X, _, Z).");
  EXPECT_EQ(fixture.answers("?(A, B) :- likes(A, Y, _), pair(B, Y)."), (Strings{"a|a", "b|b"}));
  EXPECT_EQ(fixture.answers("?(Y) :- likes(_, Y, _)."), Strings{});
}

TEST_F(Pieces, RecursionAmongConstantsNeedsNoBound) {
  fixture.add(std::string(kTwoLines) + R"(
    road(e, x). road(x, y). road(y, z).
    fears(C, M) :- bigger(C, M).
    fears(D, M) :- road(C, D), fears(C, M).)");
  EXPECT_EQ(fixture.answers("?(C) :- fears(C, M), mother(_, M)."), (Strings{"e", "x", "y", "z"}));
}

TEST_F(Pieces, StopsAtTheSearchLimit) {
  fixture.add("n(a). e(X, !Y), n(!Y) :- n(X). e(X, Z) :- e(X, Y), e(Y, Z).");
  fixture.settings.searchLimit = 5000;
  EXPECT_EQ(sqlstateOf([&] { fixture.holds("? :- e(X, X)."); }), "54000");
}

TEST(StickyRules, NeedNoSearch) {
  Fixture fixture(std::string(kTwoLines) + "[odd] :- rival(X, Y), father(Y, _).");
  fixture.settings.searchLimit = 0;
  const std::string query = "?(X) :- rival(X, Y), mother(_, Y).";
  EXPECT_EQ(fixture.answers(query), Strings{"e"});
  EXPECT_THAT(fixture.methods(query), testing::HasSubstr("piece unifiers"));
  EXPECT_EQ(fixture.facts(), (Strings{"bigger|e|m", "elephant|e", "mouse|m", "rival|e|m"}));
  EXPECT_TRUE(consistent(fixture.call()));

  fixture.add("[grown] :- rival(X, Y), mother(_, Y), father(X, _).");
  EXPECT_FALSE(consistent(fixture.call()));
  const std::vector<Violation> broken = violations(fixture.call());
  ASSERT_FALSE(broken.empty());
  for (const Violation& violation : broken) EXPECT_EQ(violation.label, "grown");
}

TEST(StickyRules, HaveEveryRewriting) {
  Fixture fixture(std::string(kTwoLines) + "road(e, x). road(x, y). road(z, e).");
  for (const RewriteTarget target : {RewriteTarget::Datalog, RewriteTarget::Modeq}) {
    const auto answers = [&](const std::string& query) {
      return Fixture().answers(rewrite(fixture.call(), {query}, target));
    };
    EXPECT_EQ(answers("?(X) :- rival(X, Y), mother(_, Y)."), Strings{"e"});
    EXPECT_EQ(answers("?(Z) :- rival(X, Y), mother(_, Y), [road+](X, Z)."), (Strings{"x", "y"}));
  }
}

TEST(RandomPieces, AgreeWithClingoWhereTheChaseEnds) {
  unsigned compared = 0;
  for (unsigned seed = 0; seed < randomCases(40); ++seed) {
    RandomProgram random(seed, {.shape = RuleShape::Acyclic,
                                .negation = seed % 2 == 0 ? Negation::None : Negation::Stratified,
                                .comparisons = seed % 3 == 0});
    const std::string query = random.query({.negation = seed % 4 == 1, .comparisons = seed % 3 == 0});
    SCOPED_TRACE(random.text() + query);
    Fixture fixture(random.text());
    fixture.settings.method = Method::Rewriting;
    const std::optional<Strings> actual = fixture.attempt(query);
    if (!actual) continue;
    const ClingoResult expected = clingo(random.text(), query);
    if (!expected.finished) continue;
    EXPECT_EQ(*actual, expected.certain);
    ++compared;
  }
  EXPECT_GT(compared, randomCases(20));
}

/// A cut of the chase proves answers, and the two bounds refute the others with a finite model.
TEST(RandomPieces, AgreeWithCutsAndCounterModels) {
  unsigned compared = 0;
  unsigned sticky = 0;
  for (unsigned seed = 0; seed < randomCases(300); ++seed) {
    const bool tests = seed % 3 == 0;
    RandomProgram random(seed, {.shape = seed % 4 == 1 ? RuleShape::FrontierGuarded : RuleShape::Unrestricted,
                                .negation = tests ? Negation::Stratified : Negation::None,
                                .rules = 3 + seed % 4,
                                .comparisons = tests,
                                .arithmetic = seed % 7 == 3,
                                .constraints = seed % 5 == 0 ? 1U : 0U});
    const std::string query = random.query({.negation = tests, .comparisons = tests});
    SCOPED_TRACE(random.text() + query);
    Fixture fixture(random.text());
    fixture.settings.method = Method::Rewriting;
    const std::optional<Strings> actual = fixture.attempt(query);
    if (!tests && !classify(fixture.call()).back().breach) {
      ++sticky;
      EXPECT_TRUE(actual.has_value());
    }
    if (!actual) continue;
    const NaiveResult cut = naive(random.text(), query, {.maxDepth = 4, .maxFacts = 1000, .maxSteps = 30000});
    const Strings proved = cut.consistent ? cut.answers : Strings{"no model"};
    if (cut.finished) {
      EXPECT_EQ(*actual, proved);
    } else if (!tests && *actual != Strings{"no model"}) {
      EXPECT_TRUE(std::ranges::includes(*actual, proved));
    }
    fixture.settings.method = Method::Bounds;
    const std::optional<Strings> expected = fixture.attempt(query);
    if (!expected) continue;
    EXPECT_EQ(actual, expected);
    ++compared;
  }
  EXPECT_GT(compared, randomCases(150));
  EXPECT_GT(sticky, randomCases(10));
}

}  // namespace
}  // namespace ontology::test
