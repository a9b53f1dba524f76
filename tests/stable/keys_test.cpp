// Keys that need no merging among invented values, beside negation and choices.
#include <gmock/gmock.h>

#include "models.hpp"

namespace ontology::test {
namespace {

const std::string kOneFirm = R"(
  human(a). human(b). firm(a, acme).
  firm(X, !F) :- human(X).
  [one_firm] F = G :- firm(X, F), firm(X, G).
)";
const std::string kMoreHumans = "child(X, !Y), human(!Y) :- human(X).";

TEST(Keys, ANegationMayLookAtAKeyedColumnFromOutside) {
  for (const std::string& more : {std::string(), kMoreHumans}) {
    Fixture fixture(kOneFirm + more +
                    "name(acme). name(zeta). used(F) :- firm(_, F). free(F) :- name(F), not used(F).");
    EXPECT_EQ(fixture.answers("?(F) :- free(F)."), Strings{"zeta"});
    EXPECT_EQ(fixture.answers("?(F) :- free(F), not firm($1, F).", Mode::Certain, {"a"}), Strings{"zeta"});
    EXPECT_EQ(countModels(fixture.call()), "1");
  }
}

// Without the key, `a` would have a second firm, whose chief is not famous.
TEST(Keys, ATakenKeyLeavesNoValueForANegationToSee) {
  for (const std::string& more : {std::string(), kMoreHumans}) {
    Fixture fixture(kOneFirm + more + R"(
      known(acme). chief(X, F, !P) :- firm(X, F).
      famous(P) :- chief(X, F, P), known(F).
      obscure(X) :- chief(X, F, P), not famous(P).)");
    EXPECT_EQ(fixture.answers("?(X) :- obscure(X)."), Strings{"b"});
    EXPECT_EQ(fixture.answers("?(X) :- firm(X, F), not known(F)."), Strings{"b"});
    EXPECT_FALSE(fixture.holds("? :- firm(a, F), F != acme."));
  }
}

TEST(Keys, ATakenKeyLeavesNoValueToChooseFor) {
  for (const std::string& more : {std::string(), kMoreHumans}) {
    Fixture fixture(kOneFirm + more + R"(
      big(F) or small(F) :- firm(X, F). :- big(F), small(F).
      inBig(X) :- firm(X, F), big(F). inSmall(X) :- firm(X, F), small(F).)");
    EXPECT_FALSE(fixture.holds("? :- inBig(X), inSmall(X).", Mode::Possible));
    EXPECT_EQ(fixture.answers("?(X) :- inBig(X).", Mode::Possible), (Strings{"a", "b"}));
    EXPECT_EQ(countModels(fixture.call()), "4");
    fixture.add(":- not inBig(a). :- not inSmall(a).");
    EXPECT_FALSE(consistent(fixture.call()));
  }
}

TEST(Keys, AChoiceMayFillAKey) {
  Fixture fixture(R"(
    node(a). node(b). next(a, b).
    (next(X, !Y), open(X)) or last(X) :- node(X).
    node(Y) :- next(X, Y).
    Y = Z :- next(X, Y), next(X, Z).)");
  EXPECT_FALSE(fixture.holds("? :- next(a, Y), Y != b.", Mode::Possible));
  EXPECT_TRUE(fixture.holds("? :- next(b, Y), next(Y, Z).", Mode::Possible));
  EXPECT_TRUE(fixture.holds("? :- last(b). ? :- next(b, Y)."));
  EXPECT_EQ(countModels(fixture.call()), "9");
}

TEST(Keys, AFactThatInventsItsKeyTakesIt) {
  Fixture fixture(R"(
    owner(car, ann). owner(!T, P) :- owner(S, P). owner(T, !P) :- owner(T, Q).
    P = Q :- owner(T, P), owner(T, Q).
    rich(P) or poor(P) :- owner(T, P).)");
  EXPECT_FALSE(fixture.holds("? :- owner(T, P), P != ann.", Mode::Possible));
  EXPECT_EQ(countModels(fixture.call()), "3");
}

TEST(Keys, SqlNullsAreFilledInBeforeTheRulesRun) {
  Fixture fixture(kOneFirm + kMoreHumans + R"(
    used(F) :- firm(_, F). lone(X) :- human(X), not shares(X). shares(X) :- firm(X, acme).
    big(F) or small(F) :- firm(X, F). :- big(F), small(F).)");
  fixture.database.add({"firm",
                        {Type::text(), Type::text()},
                        {{"a", std::nullopt}, {"b", std::nullopt}, {"b", std::nullopt}}});
  EXPECT_EQ(fixture.answers("?(X) :- lone(X)."), Strings{"b"});
  EXPECT_FALSE(fixture.holds("? :- firm(X, F), big(F), firm(X, G), small(G).", Mode::Possible));
  EXPECT_EQ(countModels(fixture.call()), "2");
}

TEST(Keys, GivenFactsThatClashLeaveNoModel) {
  Fixture fixture(kOneFirm + kMoreHumans + "firm(a, zeta). big(F) or small(F) :- firm(X, F).");
  EXPECT_EQ(sqlstateOf([&] { fixture.holds("? :- big(F)."); }), "23000");
  EXPECT_EQ(countModels(fixture.call()), "0");
  EXPECT_THAT(modelsOf(fixture), testing::IsEmpty());
  EXPECT_THAT(violationsOf(fixture),
              testing::ElementsAre(
                  testing::AllOf(testing::StartsWith("one_firm:"), testing::HasSubstr("firm(a, zeta)"))));
}

// Neither key is strongly non-conflicting, and a rule negates the column that each determines.
TEST(Keys, AKeyThatNeverMergesDropsOut) {
  Fixture fixture(R"(
    human(a). parent(X, !P), human(!P) :- human(X).
    P = Q :- parent(X, P), parent(X, Q).
    issued(p1, a). card(N, X) :- issued(N, X). card(!N, P) :- parent(X, P).
    [one_holder] X = Y :- card(N, X), card(N, Y).
    holds(X) :- card(N, X). lacks(P) :- parent(X, P), not holds(P).)");
  EXPECT_FALSE(fixture.holds("? :- lacks(X)."));
  fixture.add("issued(p1, b).");
  EXPECT_THAT(violationsOf(fixture), testing::ElementsAre(testing::StartsWith("one_holder:")));
}

TEST(Keys, AKeyIsIdleOnlyIfNoOtherEqualityMergesWhatIdentifiesItsFacts) {
  Fixture fixture(R"(
    human(a). human(b). parent(X, !P), human(!P) :- human(X).
    P = Q :- parent(X, P), parent(X, Q).
    clan(a, !C). clan(b, reed). C = D :- clan(X, C), clan(Y, D).
    old(P) :- parent(X, P). young(X) :- human(X), not old(X).)");
  EXPECT_EQ(fixture.answers("?(X) :- young(X), clan(X, reed)."), (Strings{"a", "b"}));

  Fixture merged("h(!X). h(!Y). X = Y :- h(X), h(Y). p(X, !P), q(!P) :- h(X). P = Q :- p(X, P), p(X, Q).");
  EXPECT_FALSE(merged.holds("? :- q(P), q(Q), P != Q."));
}

TEST(Keys, AKeyThatMayMergeStays) {
  const std::string rules = R"(
    human(a). knows(a, b). good(b).
    P = Q :- parent(X, P), parent(X, Q). bad(P) :- parent(X, P), not good(P).)";
  for (const std::string merging :
       {"parent(X, !P), human(!P) :- human(X). parent(a, b).", "parent(X, !P), human(!P) :- knows(X, Y).",
        "parent(X, !P), parent(X, !Q), human(!P) :- human(X).", "parent(!P, X), parent(!P, !Q) :- human(X).",
        "parent(!C, X), human(!C) :- human(X). parent(X, !P) :- human(X)."}) {
    Fixture fixture(rules + merging);
    EXPECT_EQ(sqlstateOf([&] { fixture.holds("? :- bad(X)."); }), "0A000") << merging;
  }
}

}  // namespace
}  // namespace ontology::test
