// Heads that choose between conjunctions.
#include <gmock/gmock.h>

#include "models.hpp"
#include "pg_ontology/reasoner/explanation.hpp"

namespace ontology::test {
namespace {

const std::string kOrders = "(parcel(X, !P), heavy(!P)) or collected(X) :- order(X).";

TEST(Conjunctions, ADisjunctHoldsAsAWhole) {
  Fixture fixture("(a, b) or (b, c) or d.");
  EXPECT_EQ(modelsOf(fixture), (std::vector<Strings>{{"a", "b"},
                                                     {"a", "b", "c"},
                                                     {"a", "b", "c", "d"},
                                                     {"a", "b", "d"},
                                                     {"b", "c"},
                                                     {"b", "c", "d"},
                                                     {"d"}}));
}

TEST(Conjunctions, OneThatHoldsAnywayAddsNoModel) {
  EXPECT_EQ(countOf("a. b. (a, b) or c."), "2");
  EXPECT_EQ(countOf("(a, b) or (b, a)."), "1");
  std::string orders;
  for (int i = 0; i < 60; ++i) orders += "order(" + std::to_string(i) + ").";
  EXPECT_EQ(countOf(kOrders + orders), std::to_string(std::uint64_t{1} << 60));
}

TEST(Conjunctions, AnInventedVariableIsOneValueInAllDisjuncts) {
  Fixture fixture("go. (a(!N), b(!N)) or (c(!N), d(!M)) :- go.");
  EXPECT_TRUE(fixture.holds("? :- a(X), c(X).", Mode::Possible));
  EXPECT_FALSE(fixture.holds("? :- a(X), d(X).", Mode::Possible));
}

TEST(Conjunctions, EachMatchOfTheBodyInventsItsOwnValues) {
  Fixture fixture("line(a, 1). line(a, 2). (parcel(X, !P), heavy(!P)) or collected(X) :- line(X, N).");
  EXPECT_TRUE(fixture.holds("? :- parcel(a, P), parcel(a, Q), P != Q.", Mode::Possible));
}

TEST(Conjunctions, TheChaseMayBeEndless) {
  for (const Method method : {Method::Auto, Method::Game, Method::Types}) {
    Fixture fixture(kOrders + "order(a). order(P) :- parcel(X, P). :- collected(X), heavy(X).");
    fixture.settings.method = method;
    EXPECT_TRUE(fixture.holds("? :- collected(a). ? :- parcel(a, P), parcel(P, Q), heavy(Q)."));
    EXPECT_FALSE(fixture.holds("? :- collected(a)."));
    EXPECT_FALSE(fixture.holds("? :- heavy(P)."));
  }
}

TEST(Conjunctions, AConflictShowsOnlyTheUsersFacts) {
  Fixture fixture("order(a). (packed(X), sent(X)) or kept(X) :- order(X). [x] :- sent(X). [y] :- kept(X).");
  EXPECT_EQ(violationsOf(fixture), (Strings{"s2:", "x: sent(a)", "y: kept(a)"}));
}

TEST(Conjunctions, WhyBlamesTheChoice) {
  Fixture fixture("order(a). (packed(X), done(X)) or (kept(X), done(X)) :- order(X).");
  EXPECT_EQ(sqlstateOf([&] { why(fixture.call(), "done(a)"); }), "0A000");
  EXPECT_EQ(sqlstateOf([&] { why(fixture.call(), "packed(a)"); }), "22023");
}

Strings classesOf(const std::string& rules) {
  Strings names;
  for (const auto& [ruleClass, breach] : classify(Fixture(rules).call())) {
    if (!breach) names.emplace_back(nameOf(ruleClass));
  }
  return names;
}

TEST(Conjunctions, TheClassesAreThoseOfTheWrittenAtoms) {
  const std::string key = " Y = Z :- p(X, Y), p(X, Z).";
  for (const auto& [first, rest] :
       std::vector<std::pair<std::string, std::string>>{{"p(X, !N)", "a(X)) or b(X) :- c(X)."},
                                                        {"p(X, !N)", "c(!N)) or b(X) :- c(X)."},
                                                        {"p(!N, !M)", "a(X)) or b(!N) :- c(X)."},
                                                        {"p(X, Y)", "a(X)) or b(X) :- c(X), c(Y)."},
                                                        {"p(X, !N)", "a(X)) or c(!M) :- c(X), q(Y, Z)."}}) {
    std::string flat = first + " or " + rest;
    flat.erase(flat.find("))"), 1);
    EXPECT_EQ(classesOf("(" + first + ", " + rest + key), classesOf(flat + key)) << flat;
  }
}

}  // namespace
}  // namespace ontology::test
