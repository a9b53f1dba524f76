// Equalities beside choices.
#include <gtest/gtest.h>

#include "models.hpp"

namespace ontology::test {
namespace {

const std::string kSeats = R"(
  guest(a). guest(b).
  seat(X, !T) :- guest(X).
  [one_seat] T = U :- seat(X, T), seat(X, U).
)";

TEST(Merging, AChoiceDecidesWhatIsMerged) {
  Fixture fixture(kSeats +
                  "together :- not apart. apart :- not together. T = U :- together, seat(a, T), seat(b, U).");
  EXPECT_FALSE(fixture.holds("? :- seat(a, T), seat(b, T)."));
  EXPECT_TRUE(fixture.holds("? :- seat(a, T), seat(b, T). ? :- apart."));
  EXPECT_FALSE(fixture.holds("? :- together, seat(a, T), seat(b, U), T != U.", Mode::Possible));
  EXPECT_TRUE(fixture.holds("? :- together. ? :- seat(a, T), seat(b, U), T != U."));
  fixture.add("seat(a, window).");
  EXPECT_EQ(fixture.answers("?(X, T) :- seat(X, T)."), Strings{"a|window"});
  EXPECT_EQ(fixture.answers("?(X, T) :- seat(X, T).", Mode::Possible), (Strings{"a|window", "b|window"}));
  fixture.add("seat(b, door).");
  EXPECT_TRUE(fixture.holds("? :- apart."));
}

TEST(Merging, ConstraintsAndNegatedQueriesSeeTheMergedModel) {
  Fixture fixture(kSeats + "quiet(window). seat(X, window) or late(X) :- guest(X).");
  EXPECT_TRUE(fixture.holds("? :- seat(a, T), not quiet(T).", Mode::Possible));
  EXPECT_FALSE(fixture.holds("? :- seat(a, T), not quiet(T), not late(a).", Mode::Possible));
  fixture.add(":- seat(X, T), not quiet(T).");
  EXPECT_EQ(fixture.answers("?(X) :- seat(X, window)."), (Strings{"a", "b"}));
  EXPECT_EQ(countModels(fixture.call()), "4");
}

TEST(Merging, AMergeFiresRules) {
  Fixture fixture(kSeats + R"(
    seat(X, !T), soft(!T) :- old(X). seat(X, !T), warm(!T) :- cold(X).
    old(X) or cold(X) :- guest(X).
    cosy(X) :- seat(X, T), soft(T), warm(T).
    :- not cosy(a).)");
  EXPECT_EQ(fixture.answers("?(X) :- old(X), cold(X)."), Strings{"a"});
}

TEST(Merging, AClashNamesTheEqualityAndItsConstants) {
  Fixture fixture(kSeats +
                  "seat(a, door). seat(a, window) :- x. seat(a, window) :- y. x :- not y. y :- not x.");
  const std::vector<Violation> found = violations(fixture.call());
  ASSERT_FALSE(found.empty());
  for (const Violation& violation : found) {
    EXPECT_EQ(violation.label, "one_seat");
    EXPECT_TRUE(violation.witness.at(0) == "door = window" || violation.witness.at(0) == "window = door");
  }
}

TEST(Merging, AChoiceMayFillInAnSqlNull) {
  Fixture fixture("T = U :- seat(X, T), wish(X, U). wish(a, door) or wish(a, window).");
  fixture.database.add({"seat", {Type::text(), Type::text()}, {{"a", std::nullopt}}});
  EXPECT_EQ(fixture.answers("?(T) :- seat(a, T).", Mode::Possible), (Strings{"door", "window"}));
  EXPECT_EQ(countModels(fixture.call()), "2");
}

TEST(Merging, AnSqlNullThatMeetsAnInventedValueStaysAFact) {
  Fixture fixture(
      "seat(X, !T) :- guest(X). T = U :- seat(X, T), card(X, U). up(X) or down(X) :- card(X, U). guest(a).");
  fixture.database.add({"card", {Type::text(), Type::text()}, {{"a", std::nullopt}}});
  EXPECT_TRUE(fixture.holds("? :- up(a). ? :- down(a)."));
}

TEST(Merging, NegationThatSeesAMergeIsRefused) {
  Fixture fixture(kSeats + "free(T) :- seat(X, T), not held(T). held(T) :- seat(X, T), not free(T).");
  fixture.add("seat(a, door).");
  EXPECT_EQ(sqlstateOf([&] { fixture.holds("? :- free(T)."); }), "0A000");
  EXPECT_EQ(sqlstateOf([&] { countModels(fixture.call()); }), "0A000");
}

const std::string kEndlessStaff = R"(
  staff(a). staff(b). mentor(X, !Y), staff(!Y) :- staff(X).
  day(X) :- staff(X), not night(X). night(X) :- staff(X), not day(X).
  [one_desk] D = E :- desk(X, D), desk(X, E).
)";

TEST(Merging, AKeyBesideEndlessChoices) {
  Fixture fixture(kEndlessStaff + R"(
    desk(X, !D), lit(!D) :- night(X). desk(X, !D), shared(!D) :- mentor(Y, X). desk(a, d1).)");
  EXPECT_EQ(fixture.answers("?(D) :- lit(D).", Mode::Possible), Strings{"d1"});
  EXPECT_TRUE(fixture.holds("? :- mentor(X, Y), day(Y). ? :- lit(D), shared(D)."));
  EXPECT_FALSE(fixture.holds("? :- night(X), desk(X, D), not lit(D).", Mode::Possible));
  fixture.add("desk(a, d2).");
  EXPECT_FALSE(consistent(fixture.call()));
  EXPECT_TRUE(violationsOf(fixture).at(0).starts_with("one_desk: d"));
}

// The value that a child wants for its key is its parent.
TEST(Merging, KeysInBothDirectionsOfAnEndlessLine) {
  Fixture fixture(R"(
    cell(a). succ(X, !Y), cell(!Y) :- cell(X). succ(!W, X), cell(!W) :- cell(X).
    Y = Z :- succ(X, Y), succ(X, Z). X = W :- succ(X, Y), succ(W, Y).
    one(X) or zero(X) :- cell(X). :- one(X), zero(X).)");
  EXPECT_FALSE(fixture.holds("? :- succ(X, Y), succ(X, Z), one(Y), zero(Z).", Mode::Possible));
  EXPECT_FALSE(fixture.holds("? :- succ(X, Y), succ(W, Y), one(X), zero(W).", Mode::Possible));
  EXPECT_TRUE(fixture.holds("? :- succ(X, a), succ(a, Y), one(X), zero(Y).", Mode::Possible));
}

// The firm that is invented for `a` turns out to be acme, and by then each of the two has a chief.
// A head that repeats its invented value conflicts with the key, which therefore does not apply at once.
TEST(Merging, ValuesInventedBeforeAMergeChooseOnTheirOwn) {
  const std::string rules = R"(
    human(a). human(b). firm(a, acme).
    firm(X, !F), works(X, !F) :- human(X). F = G :- firm(X, F), firm(X, G).
    chief(F, !P) :- firm(X, F). human(X) :- works(X, F).
    kind(P) :- chief(F, P), not stern(P). stern(P) :- chief(F, P), not kind(P).)";
  for (const std::string more : {"", "human(P) :- chief(F, P)."}) {
    Fixture fixture(rules + more);
    EXPECT_EQ(
        fixture.answers("?(X) :- firm(X, F), chief(F, P), kind(P), chief(F, Q), stern(Q).", Mode::Possible),
        Strings{"a"});
    EXPECT_EQ(fixture.answers("?(F) :- chief(F, P), kind(P). ?(F) :- chief(F, P), stern(P)."),
              Strings{"acme"});
  }
}

TEST(Merging, EndlessEqualitiesThatNoChoiceSeesAreLeftToTheStratifiedMethods) {
  Fixture fixture(R"(
    staff(a). staff(b). kin(a, b). clan(b, reed). mentor(X, !Y), staff(!Y) :- staff(X).
    clan(X, !C) :- staff(X).
    C = D :- clan(X, C), mentor(X, Y), clan(Y, D). C = D :- clan(X, C), kin(X, Y), clan(Y, D).
    C = D :- clan(X, C), clan(X, D).
    host(X) or guest(X) :- clan(X, reed), kin(X, Y).)");
  EXPECT_TRUE(fixture.holds("? :- host(a). ? :- guest(a)."));
}

}  // namespace
}  // namespace ontology::test
