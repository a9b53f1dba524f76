// Rules with the shapes of a description logic. Each expected value is argued from the models.
#include <gmock/gmock.h>

#include "support/fixture.hpp"

namespace ontology::test {
namespace {

using testing::HasSubstr;

Fixture onTypes(const std::string& rules) {
  Fixture fixture(rules);
  fixture.settings.method = Method::Types;
  return fixture;
}

constexpr const char* kFathers = R"(
  father(X, !Y), person(!Y) :- person(X).
  Y = Z :- father(X, Y), father(X, Z).
  ancestor(X, Y) :- father(X, Y).
  ancestor(X, Z) :- ancestor(X, Y), ancestor(Y, Z).
  person(a). father(a, b). father(b, c).
)";

TEST(HornRules, MergeASuccessorWithAValueOfTheData) {
  Fixture fixture(kFathers);
  fixture.add("father(X, !Y), king(!Y) :- prince(X). prince(b).");
  EXPECT_EQ(fixture.answers("?(X) :- person(X)."), (Strings{"a", "b", "c"}));
  EXPECT_EQ(fixture.answers("?(X) :- king(X)."), Strings{"c"});
  EXPECT_EQ(fixture.answers("?(X) :- ancestor(X, Y), king(Y)."), (Strings{"a", "b"}));
  EXPECT_EQ(fixture.answers("?(X, Y) :- ancestor(X, Y)."), (Strings{"a|b", "a|c", "b|c"}));
  EXPECT_THAT(fixture.methods("?(X) :- king(X)."), HasSubstr("Types"));
}

TEST(HornRules, AnswerCyclicQueriesOnEndlessTrees) {
  Fixture fixture = onTypes(kFathers);
  EXPECT_FALSE(fixture.holds("? :- ancestor(X, X)."));
  EXPECT_TRUE(fixture.holds("? :- father(c, X), father(X, Y), ancestor(a, Y)."));
  EXPECT_EQ(fixture.answers("?(X) :- father(X, Y), father(Y, Z), father(c, Z)."), Strings{"b"});
}

TEST(HornRules, MergeASuccessorWithTheValueAbove) {
  Fixture fixture = onTypes(R"(
    has(X, !Y), part(!Y) :- whole(X).
    has(!W, Y), whole(!W), marked(!W) :- part(Y).
    V = W :- has(V, Y), has(W, Y).
    whole(w).)");
  EXPECT_EQ(fixture.answers("?(X) :- marked(X)."), Strings{"w"});
}

TEST(HornRules, MergeOnlyTheSuccessorsThatAreCounted) {
  Fixture fixture = onTypes(R"(
    r(X, !Y), red(!Y), big(!Y) :- a(X).  r(X, !Y), red(!Y), old(!Y), a(!Y) :- a(X).  r(X, !Y), wet(!Y) :- a(X).
    Y = Z :- a(X), r(X, Y), red(Y), r(X, Z), red(Z).
    a(k).)");
  EXPECT_TRUE(fixture.holds("? :- r(k, Y), big(Y), old(Y)."));
  EXPECT_FALSE(fixture.holds("? :- big(Y), wet(Y)."));
}

TEST(HornRules, FollowAChainDownATreeAndUpAgain) {
  Fixture fixture = onTypes(R"(
    r(X, !Y), a(!Y) :- a(X).
    t(X, Z) :- r(X, Y), r(Z, Y).
    u(X, Z) :- t(X, Y), s(Y, Z).
    a(k). s(k, m). s(m, n).)");
  EXPECT_EQ(fixture.answers("?(X, Y) :- u(X, Y)."), Strings{"k|m"});
}

TEST(HornRules, MeetRulesOverConstants) {
  Fixture fixture = onTypes(std::string(kFathers) + R"(
    age(a, 9). age(b, 40). age(c, 70).
    adult(X) :- age(X, N), N > 17.
    father(X, !Y), elder(!Y) :- adult(X).)");
  EXPECT_EQ(fixture.answers("?(X) :- elder(X)."), Strings{"c"});
  EXPECT_EQ(fixture.answers("?(X) :- person(X), not elder(X)."), (Strings{"a", "b"}));
}

TEST(HornRules, KeepNamesApartUnlessTheyMayBeOne) {
  const std::string rules = "r(X, !Y), a(!Y) :- a(X). a(k). r(k, m). r(k, n). b(m).";
  EXPECT_EQ(onTypes(rules + "Y = Z :- r(X, Y), r(X, Z).").attempt("?(X) :- b(X)."), Strings{"no model"});
  EXPECT_EQ(onTypes(rules + "Y == Z :- r(X, Y), r(X, Z).").answers("?(X) :- a(X), b(X)."),
            (Strings{"m", "n"}));
}

constexpr const char* kChoices = "r(X, !Y), a(!Y) :- a(X). b(X) or c(X) :- a(X). a(k).";

TEST(Disjunctions, AreRefutedByOneModel) {
  Fixture fixture = onTypes(kChoices);
  EXPECT_EQ(fixture.answers("?(X) :- r(X, Y), a(Y)."), Strings{"k"});
  EXPECT_THAT(fixture.methods("?(X) :- c(X)."), HasSubstr("chosen disjuncts"));
  EXPECT_EQ(fixture.answers("?(X) :- b(X)."), Strings{});
  EXPECT_EQ(fixture.answers("?(X) :- c(X)."), Strings{});
}

// Neighbours differ, so a value agrees with the one two steps below.
TEST(Disjunctions, AreProvedByCases) {
  Fixture fixture = onTypes(std::string(kChoices) + ":- b(X), r(X, Y), b(Y). :- c(X), r(X, Y), c(Y).");
  const char* agrees = "?(X) :- b(X), r(X, Y), r(Y, Z), b(Z). ?(X) :- c(X), r(X, Y), r(Y, Z), c(Z).";
  EXPECT_EQ(fixture.answers(agrees), Strings{"k"});
  EXPECT_THAT(fixture.methods(agrees), HasSubstr("by cases"));
  fixture.add("r(k, k).");
  EXPECT_EQ(fixture.attempt(agrees), Strings{"no model"});
}

// What an a has as both its s and its t is a d in either case.
TEST(Disjunctions, AreDecidedForEachPartOfTheData) {
  Fixture fixture = onTypes(R"(
    r(X, !Y), a(!Y) :- a(X).  b(X) or c(X) :- a(X).
    d(Y) :- b(X), s(X, Y).  d(Y) :- c(X), t(X, Y).  b(boss) :- e(X), d(X).
    a(k1). s(k1, m1). t(k1, m1).  a(k2). s(k2, m2). t(k2, m2).  a(k3). s(k3, m3). t(k3, n3).
    a(k4). s(k4, m4). t(k4, m4). e(m4).  s(boss, top).)");
  EXPECT_EQ(fixture.answers("?(X) :- d(X)."), (Strings{"m1", "m2", "m4", "top"}));
  EXPECT_EQ(fixture.answers("?(X, Y) :- d(X), e(Y), s(k1, X)."), Strings{"m1|m4"});
  EXPECT_TRUE(fixture.holds("? :- d(X), t(_, X)."));
}

constexpr const char* kAtMostTwo = R"(
  <$same>(U, V) or <$same>(U, W) or <$same>(V, W) :- a(X), r(X, U), r(X, V), r(X, W).
  X = Y :- <$same>(X, Y).
  r(X, !Y), red(!Y) :- a(X).  r(X, !Y), green(!Y) :- a(X).  r(X, !Y), blue(!Y), a(!Y) :- a(X).
  :- red(X), green(X).  :- red(X), blue(X).
  a(k).
)";

TEST(Cardinalities, MergeThePairThatCanBeOne) {
  Fixture fixture(kAtMostTwo);
  EXPECT_TRUE(fixture.holds("? :- r(k, Y), green(Y), blue(Y)."));
  fixture.add(":- green(X), a(X).");
  EXPECT_EQ(fixture.attempt("?(X) :- a(X)."), Strings{"no model"});
}

TEST(Cardinalities, CountValuesThatDiffer) {
  Fixture fixture(R"(
    r(X, !Y), r(X, !Z), <$different>(!Y, !Z), a(!Y), a(!Z) :- a(X).  :- <$different>(X, X).
    Y = Z :- b(X), r(X, Y), r(X, Z).
    b(X) or c(X) :- a(X).
    a(k).)");
  EXPECT_EQ(fixture.answers("?(X) :- c(X), r(X, Y), c(Y)."), Strings{"k"});
}

TEST(Nominals, TellTheNamedValueWhatATreeKnows) {
  Fixture fixture = onTypes(R"(
    r(X, !Y), a(!Y), s(!Y, !Z), boss(!Z), rich(!Z) :- a(X).
    X = ann :- boss(X).
    a(k). person(ann). person(bob).)");
  EXPECT_EQ(fixture.answers("?(X) :- person(X), rich(X)."), Strings{"ann"});
}

TEST(Nominals, JoinThePartsOfTheDataWhereThatMatters) {
  Fixture fixture = onTypes(R"(
    r(X, !Y), a(!Y) :- a(X).  b(X) or c(X) :- a(X).
    from(X, italy) :- b(X).  from(X, italy) :- c(X).
    local(X) :- from(X, italy).  roman(X) :- from(X, rome).  visited(Y) :- from(_, Y).
    a(k). a(m).)");
  EXPECT_EQ(fixture.answers("?(X) :- local(X)."), (Strings{"k", "m"}));
  EXPECT_EQ(fixture.answers("?(X) :- roman(X)."), Strings{});
  EXPECT_EQ(fixture.answers("?(X) :- visited(X)."), Strings{"italy"});
  fixture.add("italy == rome.");
  EXPECT_EQ(fixture.answers("?(X) :- roman(X)."), (Strings{"k", "m"}));
  fixture.add("closed(italy). :- closed(X), visited(X).");
  EXPECT_EQ(fixture.attempt("?(X) :- local(X)."), Strings{"no model"});
}

TEST(Types, RefuseRulesOfOtherShapes) {
  Fixture fixture = onTypes("t(X, Y, !Z) :- r(X, Y). r(Y, Z) :- t(X, Y, Z). r(a, b).");
  EXPECT_THAT([&] { fixture.answers("?(X) :- r(X, _)."); },
              testing::ThrowsMessage<Error>(HasSubstr("pg_ontology.method")));
}

// An or is inclusive, so c(k) is possible although b(k) satisfies it.
TEST(Types, LeaveASatisfiedChoiceToTheStableModels) {
  Fixture fixture = onTypes(std::string(kChoices) + "b(X) :- a(X).");
  EXPECT_EQ(sqlstateOf([&] { fixture.answers("?(X) :- c(X).", Mode::Possible); }), "54000");
  EXPECT_EQ(sqlstateOf([&] { fixture.answers("?(X) :- a(X), not c(X)."); }), "54000");
  fixture.settings.method = Method::Auto;
  EXPECT_EQ(fixture.answers("?(X) :- c(X).", Mode::Possible), Strings{"k"});
  EXPECT_EQ(fixture.answers("?(X) :- a(X), not c(X)."), Strings{});
}

TEST(Types, RefuseToNegateWhatIsChosen) {
  Fixture fixture = onTypes(kChoices);
  EXPECT_EQ(sqlstateOf([&] { fixture.answers("?(X) :- a(X), not b(X)."); }), "54000");
  EXPECT_EQ(sqlstateOf([&] { fixture.answers("?(X) :- b(X).", Mode::Possible); }), "54000");
}

}  // namespace
}  // namespace ontology::test
