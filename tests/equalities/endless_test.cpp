// Equalities over rules whose chase does not end. The search limit is too low for the two bounds to help.
#include <gmock/gmock.h>

#include "support/fixture.hpp"

namespace ontology::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

class Endless : public Fixture {
 public:
  explicit Endless(const std::string& rules) : Fixture("parent(X, !P), person(!P) :- person(X). " + rules) {
    settings.searchLimit = 0;
  }

  Strings answers(const std::string& query) {
    EXPECT_THAT(methods(query), ::testing::Not(HasSubstr("bounds"))) << query;
    return Fixture::answers(query);
  }
  bool holds(const std::string& query) { return !answers(query).empty(); }
};

const std::string kFamilies =
    "person(ann). person(bob). person(cy). kin(ann, bob). family(X, !F) :- person(X). "
    "[inherited] F = G :- family(X, F), parent(X, P), family(P, G). "
    "[related] F = G :- family(X, F), kin(X, Y), family(Y, G). ";

/// Only those from the grandparents on have a clan, so no class has a value near the data.
const std::string kClans =
    "person(ann). person(bob). person(cy). old(G) :- parent(X, P), parent(P, G). clan(X, !C) :- old(X). "
    "C = D :- clan(X, C), parent(X, P), clan(P, D). "
    "grand(X, G) :- kin(X, _), parent(X, P), parent(P, G). kin(ann, bob). kin(bob, bob). kin(cy, cy). "
    "C = D :- grand(X, G), clan(G, C), kin(X, Y), grand(Y, H), clan(H, D). ";

TEST(SafelyTainted, FillsInAConstantAllTheWayDown) {
  Endless line(kFamilies + "family(bob, smith).");
  EXPECT_THAT(line.answers("?(X, F) :- family(X, F)."), ElementsAre("ann|smith", "bob|smith"));
  EXPECT_THAT(line.answers("?(X) :- parent(X, A), parent(A, B), parent(B, C), family(C, smith)."),
              ElementsAre("ann", "bob"));
  EXPECT_THAT(line.answers("?(X) :- parent(X, A), family(A, F), F > m."), ElementsAre("ann", "bob"));
  EXPECT_THAT(line.facts(), ::testing::IsSupersetOf({"family|ann|smith", "family|bob|smith"}));
}

TEST(SafelyTainted, JoinsOnMergedValuesInCycles) {
  Endless line(kFamilies);
  EXPECT_THAT(line.answers("?(X) :- parent(X, A), parent(A, B), family(B, F), family(cy, F)."),
              ElementsAre("cy"));
  EXPECT_TRUE(line.holds("? :- parent(X, A), parent(A, B), parent(B, C), family(A, F), family(C, F)."));
  EXPECT_FALSE(line.holds("? :- family(X, F), parent(X, F)."));
}

TEST(SafelyTainted, QueriesSeeTheMergedModelUnderNegation) {
  Endless line(kFamilies);
  EXPECT_THAT(line.answers("?(X) :- parent(X, P), family(P, F), not family(ann, F)."), ElementsAre("cy"));
  EXPECT_THAT(line.answers("?(X) :- family(X, F), family(bob, G), F != G."), ElementsAre("cy"));
  EXPECT_FALSE(line.holds("? :- parent(X, P), family(X, F), family(P, G), F != G."));
}

TEST(SafelyTainted, RulesAboveTheEqualitiesMayJoinOnMergedValues) {
  Endless line(kFamilies +
               "rich(bob). wealthy(F) :- rich(X), family(X, F). heir(X) :- family(X, F), wealthy(F).");
  EXPECT_THAT(line.answers("?(X) :- parent(X, P), parent(P, G), heir(G)."), ElementsAre("ann", "bob"));
}

TEST(SafelyTainted, ChecksConstraintsOnTheMergedModel) {
  EXPECT_TRUE(consistent(Endless(kFamilies + ":- family(ann, F), parent(cy, P), family(P, F).").call()));
  Endless broken(kFamilies + "[apart] :- family(ann, F), parent(bob, P), family(P, F).");
  const std::vector<Violation> found = violations(broken.call());
  ASSERT_EQ(found.size(), 1);
  EXPECT_EQ(found[0].label, "apart");
  EXPECT_THAT(found[0].witness,
              ElementsAre(HasSubstr("family(ann, _"), "parent(bob, _)", HasSubstr("family(_, _")));
}

TEST(SafelyTainted, FindsAClashThatOnlyDeepValuesMake) {
  const std::string deep = kFamilies +
                           "g1(P) :- parent(ann, P). g2(P) :- g1(X), parent(X, P). "
                           "g3(P) :- g2(X), parent(X, P). family(X, jones) :- g3(X). ";
  EXPECT_THAT(Endless(deep).answers("?(X, F) :- family(X, F)."), ElementsAre("ann|jones", "bob|jones"));
  EXPECT_TRUE(consistent(Endless(deep + "family(cy, smith).").call()));
  EXPECT_FALSE(consistent(Endless(deep + "family(bob, smith).").call()));
}

TEST(SafelyTainted, FillsInSqlNulls) {
  Endless line(kFamilies + "family(X, F) :- record(X, F). family(bob, smith).");
  line.database.add({"record", {Type::text(), Type::text()}, {{"ann", std::nullopt}, {"cy", std::nullopt}}});
  EXPECT_THAT(line.answers("?(X, F) :- record(X, F)."), ElementsAre("ann|smith"));
}

TEST(SafelyTainted, JoinsOnClassesThatHaveNoAnchor) {
  Endless line(kClans);
  EXPECT_THAT(
      line.answers("?(X, Y) :- grand(X, G), clan(G, C), grand(Y, H), parent(H, K), clan(K, C), X < Y."),
      ElementsAre("ann|bob"));
  EXPECT_THAT(line.answers("?(X) :- grand(X, G), parent(G, K), clan(K, C), grand(cy, H), clan(H, C)."),
              ElementsAre("cy"));
  EXPECT_THAT(line.answers("?(X, C) :- grand(X, G), clan(G, C)."), IsEmpty());
}

TEST(SafelyTainted, JoinsOnClassesThatHaveNoAnchorInCycles) {
  Endless line(kClans + "badge(X, !B) :- old(X). clan(X, B) :- badge(X, B), never(X). never(nobody).");
  line.settings.searchLimit = 100000;
  EXPECT_TRUE(line.Fixture::holds("? :- parent(X, Y), parent(Y, Z), clan(X, C), clan(Z, C)."));
  EXPECT_FALSE(line.Fixture::holds("? :- clan(X, C), badge(X, C)."));
}

TEST(SafelyTainted, JoinsOnTwoArgumentsThatHaveNoAnchor) {
  Endless line(kClans + "both(X, C, C) :- clan(X, C).");
  line.add("copy(X, C, D) :- both(X, C, D). C = D :- copy(X, C, _), copy(X, _, D).");
  EXPECT_THAT(line.answers("?(X) :- grand(X, G), both(G, C, D), clan(_, C), clan(_, D)."),
              ElementsAre("ann", "bob", "cy"));
}

TEST(FinitePart, KeysOverConstantsAreJustChecked) {
  const std::string rules =
      "person(ann). born(ann, 1970). born(P, 1900) :- parent(X, P). Y = Z :- born(X, Y), born(X, Z). ";
  EXPECT_THAT(Endless(rules).answers("?(X, Y) :- parent(X, P), parent(P, G), born(G, Y)."),
              ElementsAre("ann|1900"));
  EXPECT_FALSE(consistent(Endless(rules + "born(ann, 1971).").call()));
  EXPECT_FALSE(consistent(Endless(rules + "born(G, 1870) :- parent(X, P), parent(P, G).").call()));
}

TEST(FinitePart, AMergeMayFireTheEndlessRules) {
  Endless line(
      "a(k). b(k). r(X, !Z), s(!Z) :- a(X). r(X, !Z), t(!Z) :- b(X). Y = Z :- r(X, Y), r(X, Z). "
      "person(X) :- r(X, Z), s(Z), t(Z). q(X, !W) :- r(X, Z), s(Z), t(Z). q(k, c). Y = Z :- q(X, Y), q(X, "
      "Z).");
  EXPECT_THAT(line.answers("?(X) :- parent(X, A), parent(A, B), parent(B, C)."), ElementsAre("k"));
  EXPECT_THAT(line.answers("?(X) :- q(X, A), q(X, B), A != B."), IsEmpty());
}

TEST(FinitePart, AnSqlNullIsFilledInBelowTheEndlessRules) {
  Endless line(
      "boss(ann, bob). Y = Z :- boss(X, Y), boss(X, Z). boss(X, Y) :- sheet(X, Y, _). "
      "person(T) :- sheet(_, Y, T), senior(Y). senior(bob).");
  line.database.add(
      {"sheet", std::vector(3, Type::text()), {{"ann", std::nullopt, "dee"}, {"cy", std::nullopt, "eve"}}});
  EXPECT_THAT(line.answers("?(X) :- parent(X, A), parent(A, B)."), ElementsAre("dee"));
}

TEST(FinitePart, NamesNoValueWhoseTriggerALowerStratumDenies) {
  Endless line(
      "person(a). p(a). r(X, !Y) :- p(X). has(X) :- r(X, _). r2(X, !Y) :- p(X), not has(X). "
      "r2(b, c). r(b, c). Y = Z :- r2(X, Y), r2(X, Z). Y = Z :- r(X, Y), r(X, Z).");
  EXPECT_THAT(line.answers("?(X) :- r2(X, _), parent(_, P), parent(P, _)."), ElementsAre("b"));
}

TEST(NonConflictingKeys, AreCheckedOnTheGivenFacts) {
  const std::string rules =
      "staff(ann). boss(ann, bob). boss(X, !Y), hired(X, !Day, !Post) :- staff(X). "  // no description logic
      "staff(X) :- hired(X, _, _). staff(Y) :- boss(X, Y). Y = Z :- boss(X, Y), boss(X, Z). ";
  Endless chain(rules);
  EXPECT_THAT(chain.methods("? :- staff(ann)."), HasSubstr("strongly non-conflicting"));
  EXPECT_THAT(chain.answers("?(X, Y) :- boss(X, A), boss(A, B), boss(Y, C), boss(C, B)."),
              ElementsAre("ann|ann", "bob|bob"));
  EXPECT_FALSE(consistent(Endless(rules + "boss(ann, cy).").call()));
  // The chase without the key has two bosses for ann.
  chain.settings.searchLimit = 10000;
  Strings several{"none"};
  if (sqlstateOf([&] { several = chain.Fixture::answers("?(X) :- boss(X, A), boss(X, B), A != B."); }) !=
      "54000") {
    EXPECT_THAT(several, IsEmpty());
  }
}

}  // namespace
}  // namespace ontology::test
