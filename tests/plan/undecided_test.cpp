// Axioms that rules cannot say.
#include <gmock/gmock.h>

#include "pg_ontology/language/parser.hpp"
#include "pg_ontology/reasoner/models.hpp"
#include "support/fixture.hpp"

namespace ontology::test {
namespace {

constexpr const char* kAxiom = ":- odd(X), <$undecided>('what is odd is strange').";

std::string stateOf(Fixture& fixture, const std::string& query, Mode mode = Mode::Certain) {
  return sqlstateOf([&] { fixture.answers(query, mode); });
}

TEST(UndecidedAxioms, MatterOnlyWhereTheTriggerMatches) {
  Fixture fixture(kAxiom);
  fixture.add("p(a). r(X, !Y), p(!Y) :- p(X). odd(Y) :- q(X), r(X, Y). q(b).");
  EXPECT_EQ(fixture.answers("?(X) :- r(X, _)."), Strings{"a"});
  fixture.add("q(a).");
  EXPECT_THAT([&] { fixture.answers("?(X) :- r(X, _)."); },
              testing::ThrowsMessage<Error>(testing::HasSubstr("what is odd is strange")));
  fixture.settings.checkConsistency = false;
  EXPECT_EQ(stateOf(fixture, "?(X) :- r(X, _)."), "54000");
}

TEST(UndecidedAxioms, MayHaveNoTrigger) {
  Fixture fixture("p(a). :- <$undecided>('anything').");
  EXPECT_EQ(stateOf(fixture, "?(X) :- p(X)."), "54000");
}

TEST(UndecidedAxioms, MayHaveConstantsInTheTrigger) {
  Fixture fixture("r(a, b). :- r(X, c), X <= a, not r(a, X), <$undecided>('words').");
  EXPECT_TRUE(consistent(fixture.call()));
  fixture.add("r(a, c).");
  EXPECT_EQ(stateOf(fixture, "?(X) :- r(X, _)."), "54000");
}

TEST(UndecidedAxioms, HaveTheirMarkOnlyInAConstraint) {
  for (const char* text : {":- p(X), <$undecided>(X).", ":- p(X), <$undecided>.", "<$undecided>(w).",
                           ":- p(X), not <$undecided>(w).", "q(X) :- p(X), <$undecided>(w).",
                           "X = a :- p(X), <$undecided>(w).", "? :- <$undecided>(w)."})
    EXPECT_EQ(sqlstateOf([&] { parse(text); }), "42601") << text;
}

TEST(UndecidedAxioms, SeeMergedNames) {
  Fixture fixture(kAxiom);
  fixture.add("p(a). q(b). odd(X) :- p(X), q(X).");
  EXPECT_TRUE(consistent(fixture.call()));
  fixture.add("a == b.");
  EXPECT_EQ(stateOf(fixture, "?(X) :- p(X)."), "54000");
}

TEST(UndecidedAxioms, CannotMendAViolationUnlessItRestsOnNegation) {
  Fixture fixture(kAxiom);
  fixture.add("p(a). q(b). odd(X) :- p(X), q(X). :- p(X), not strange(X).");
  EXPECT_EQ(stateOf(fixture, "?(X) :- p(X)."), "23000");
  fixture.add("q(a).");
  EXPECT_EQ(stateOf(fixture, "?(X) :- p(X)."), "54000");
  fixture.add(":- q(b).");
  EXPECT_EQ(stateOf(fixture, "?(X) :- p(X)."), "23000");
}

TEST(UndecidedAxioms, LeaveWhatBothBoundsAgreeOn) {
  Fixture fixture(kAxiom);
  fixture.add("p(a). odd(X) or even(X) :- p(X). number(X) :- odd(X). number(X) :- even(X). strange(b).");
  EXPECT_TRUE(consistent(fixture.call()));
  EXPECT_EQ(fixture.answers("?(X) :- number(X)."), Strings{"a"});
  EXPECT_EQ(fixture.answers("?(X) :- strange(X)."), Strings{"b"});
  EXPECT_EQ(stateOf(fixture, "?(X) :- even(X)."), "54000");
  // The axiom may add facts to a model where it applies.
  EXPECT_EQ(stateOf(fixture, "?(X) :- strange(X).", Mode::Possible), "54000");
  EXPECT_EQ(stateOf(fixture, "?(X) :- p(X), not strange(X)."), "54000");
  EXPECT_EQ(sqlstateOf([&] { countModels(fixture.call()); }), "54000");
}

TEST(UndecidedAxioms, AreIdleIfNoChoiceTriggersThem) {
  Fixture fixture(kAxiom);
  fixture.add(
      "p(a). q(b). day(X) :- p(X), not night(X). night(X) :- p(X), not day(X). odd(X) :- day(X), q(X).");
  EXPECT_EQ(fixture.answers("?(X) :- day(X).", Mode::Possible), Strings{"a"});
  EXPECT_EQ(countModels(fixture.call()), "2");
  fixture.add("stuck :- p(a), not stuck.");
  EXPECT_EQ(stateOf(fixture, "?(X) :- day(X)."), "23000");
}

}  // namespace
}  // namespace ontology::test
