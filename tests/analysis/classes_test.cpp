#include "pg_ontology/classes/classes.hpp"

#include <random>

#include "analysis/lowering_fixture.hpp"
#include "pg_ontology/analysis/acyclicity.hpp"
#include "pg_ontology/analysis/affected.hpp"
#include "pg_ontology/analysis/orientation.hpp"
#include "pg_ontology/analysis/shyness.hpp"
#include "pg_ontology/equality/keys.hpp"
#include "pg_ontology/equality/taint.hpp"

namespace ontology::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

class Classes : public LoweringFixture {
 protected:
  using enum RuleClass;

  /// Makes `n` and both arguments of `e` affected.
  const std::string endless = "e(X, !Y), n(!Y) :- n(X). ";

  bool in(RuleClass ruleClass, const std::string& stored, std::string_view query = "") {
    return !whyNot(ruleClass, load(stored, query));
  }
  std::string reason(RuleClass ruleClass, const std::string& stored) {
    return whyNot(ruleClass, load(stored)).value_or("in the class");
  }
};

TEST_F(Classes, StickyRulesKeepWhatTheyJoinOn) {
  const std::string join = "[join] t(X, Y, !W) :- r(X, Y), p(Y, Z). ";
  EXPECT_TRUE(in(Sticky, endless + "both(X, Y) :- n(X), n(Y)."));
  EXPECT_TRUE(in(Sticky, join + "s(Y, !W) :- t(X, Y, Z).", "? :- s(X, Y), s(Y, Z)."));
  EXPECT_THAT(reason(Sticky, join + "[drop] s(X, !W) :- t(X, Y, Z)."),
              AllOf(HasSubstr("Y occurs twice"), HasSubstr("lost by [drop]"), HasSubstr("in: [join]")));
  EXPECT_FALSE(in(Sticky, join + "u(X, Y) :- t(X, Y, _). s(X) :- u(X, _)."));
  EXPECT_THAT(reason(Sticky, "e(X, Z) :- e(X, Y), e(Y, Z)."), HasSubstr("Y occurs twice"));
  EXPECT_FALSE(in(Sticky, "s(X) :- t(X, Y, Y)."));
  // Each head atom has to keep it, but one argument is enough.
  EXPECT_FALSE(in(Sticky, "a(Y), b(X) :- r(X, Y), s(Y)."));
  EXPECT_TRUE(in(Sticky, "r(Y, Y) :- a(Y), b(Y). s(X) :- r(X, _)."));
}

TEST_F(Classes, AllHoldOfFactsConstraintsAndQueries) {
  const std::vector<Membership> memberships =
      classify(load("e(a, b). :- e(X, Y), e(Y, Z), not e(Z, _).", "?(X) :- [e+](X, Y), e(Y, Z), e(Z, X)."));
  ASSERT_EQ(memberships.size(), 17);
  for (const auto& [ruleClass, breach] : memberships) EXPECT_EQ(breach, std::nullopt) << nameOf(ruleClass);
  EXPECT_EQ(nameOf(memberships.back().ruleClass), "sticky");
  EXPECT_EQ(nameOf(WeaklyFrontierGuarded), "weakly_frontier_guarded");
}

TEST_F(Classes, DatalogAndLinear) {
  EXPECT_TRUE(in(Datalog, "p(Y) :- boss(X, Z), not q(Z), Y = X + 1."));
  EXPECT_EQ(reason(Datalog, "[r] p(!Y) :- q(X)."), "!Y is invented, in: [r] p(!Y) :- q(X).");
  EXPECT_FALSE(in(Datalog, "p(X) or q(X) :- r(X)."));
  EXPECT_TRUE(in(Linear, endless));
  EXPECT_THAT(reason(Linear, "[r] p(X) :- q(X), s(X)."), AllOf(HasSubstr("[r]"), HasSubstr("over X")));
}

TEST_F(Classes, TheGuardedFamily) {
  const auto family = [&](const std::string& stored) {
    std::string holding;
    for (const RuleClass each : {Guarded, FrontierGuarded, NearlyGuarded, NearlyFrontierGuarded,
                                 WeaklyGuarded, WeaklyFrontierGuarded, Warded}) {
      holding += in(each, endless + stored) ? '+' : '-';
    }
    return holding;
  };
  EXPECT_EQ(family("p(X) :- e(X, Y), c(X), not n(Y)."), "+++++++");
  EXPECT_EQ(family("p(X) :- e(X, Y), n(Y)."), "++++++-");
  EXPECT_EQ(family("p(X) :- c(X, Y), c(Y, Z)."), "-++++++");
  EXPECT_EQ(family("c(X, Z) :- c(X, Y), c(Y, Z)."), "--+++++");
  EXPECT_EQ(family("p(X, Z, !W) :- c(X, Y), c(Y, Z)."), "----+++");
  EXPECT_EQ(family("p(X) :- e(X, Y), e(Y, Z)."), "-+-+-+-");
  EXPECT_EQ(family("p(X, K) :- e(X, Y), n(Y), c(K)."), "----++-");
  EXPECT_EQ(family("p(X, K) :- n(X), n(Y), c(K)."), "-----++");
  EXPECT_EQ(family("p(X, Y) :- n(X), n(Y)."), "-------");
  EXPECT_EQ(family("p(X, Y) :- n(X), n(Y), X < Y."), "--+++++");
  EXPECT_EQ(family("p(S) :- boss(X, _), boss(Y, _), S = X + Y."), "--+++++");
  EXPECT_EQ(family("X = Y :- n(X), n(Y)."), "+++++++");
  EXPECT_THAT(reason(Warded, endless + "[r] p(X) :- e(X, Y), n(Y)."),
              AllOf(HasSubstr("[r]"), HasSubstr("on Y")));
}

TEST_F(Classes, ShynessTellsInventorsApart) {
  const std::string two = "a(!X) :- go. b(!Y) :- go. ";
  EXPECT_TRUE(in(Shy, two + "p(X) :- a(X), b(X). q(X, Y) :- a(X), b(Y). r(X) :- a(X), a(Y)."));
  EXPECT_TRUE(in(Shy, endless + "p(X, Y) :- e(X, Y), go. q(X) :- e(X, X)."));
  EXPECT_THAT(reason(Shy, two + "b(X) :- a(X). p :- a(Z), b(Z)."), HasSubstr("Z joins"));
  EXPECT_THAT(reason(Shy, two + "p(U), q(V) :- a(U), a(V)."), HasSubstr("U and V"));
}

TEST_F(Classes, RestrictionsKeepInventedValuesOut) {
  Program program = load("n(!Y), e(X, !Y) :- n(X), m(X). m(X) :- n(X).");
  EXPECT_TRUE(whyNotShy(program));
  EXPECT_TRUE(whyNotJointlyAcyclic(program));
  program.rules[0].body.restrictions.push_back({frontier(program.rules[0]).at(0)});
  EXPECT_FALSE(whyNotShy(program));
  EXPECT_FALSE(whyNotWeaklyAcyclic(program));
}

TEST_F(Classes, Acyclicity) {
  EXPECT_TRUE(in(WeaklyAcyclic, "e(X, !Y) :- n(X). n(X) :- e(X, _). e(X, Z) :- e(X, Y), e(Y, Z)."));
  EXPECT_THAT(reason(WeaklyAcyclic, endless), AllOf(HasSubstr("!Y"), HasSubstr("value of X")));
  const std::string filtered = "e(X, !Y) :- n(X), c(X). n(Y) :- e(_, Y). ";
  EXPECT_FALSE(in(WeaklyAcyclic, filtered));
  EXPECT_TRUE(in(JointlyAcyclic, filtered));
  EXPECT_FALSE(in(JointlyAcyclic, filtered + "c(Y) :- n(Y)."));
  EXPECT_FALSE(in(JointlyAcyclic, "b(X, !Y) :- a(_, X). a(X, !Z) :- b(_, X)."));
}

TEST_F(Classes, AWitnessForEachMatchCanMakeAChaseEndless) {
  const Program& program = load("e(X, !Z) :- e(X, Y).");
  EXPECT_FALSE(whyNotWeaklyAcyclic(program));
  EXPECT_TRUE(whyNotWeaklyAcyclic(program, Witnesses::PerMatch));
  EXPECT_TRUE(whyNotJointlyAcyclic(program, Witnesses::PerMatch));
}

TEST_F(Classes, Stratification) {
  EXPECT_TRUE(in(Stratified, "p(X) :- n(X), not q(X). q(X) or r(X) :- n(X)."));
  EXPECT_THAT(reason(Stratified, "[r] p(X) :- n(X), not q(X, _). q(X, X) :- p(X)."),
              AllOf(HasSubstr("[r]"), HasSubstr("X is used under not")));
  EXPECT_FALSE(in(Stratified, "e(X, X) :- n(X), not [e+](X, X)."));
}

TEST_F(Classes, OrientedRecursionMovesOneArgument) {
  const std::string right = "t(X, Y) :- e(X, Y). t(X, Z) :- t(X, Y), e(Y, Z). ";
  EXPECT_TRUE(in(FullyOriented, right + "s(X, Z) :- t(X, Y), s(Y, Z). u(X) :- s(X, X), [t+](X, _)."));
  const Orientation orientation(lowered.program);
  EXPECT_EQ(orientation.movingArgument(findPredicate(lowered.program, "t")), 1);
  EXPECT_EQ(orientation.movingArgument(findPredicate(lowered.program, "s")), 0);
  EXPECT_THAT(reason(FullyOriented, right + "t(X, Z) :- e(X, Y), t(Y, Z)."), HasSubstr("X in argument 1"));
  EXPECT_FALSE(in(FullyOriented, "t(X, Z) :- t(X, Y), t(Y, Z)."));
  EXPECT_FALSE(in(FullyOriented, "t(X, X) :- u(X). u(X) :- t(X, _)."));
  EXPECT_FALSE(in(FullyOriented, "t(X, Y) :- [t+](X, Y)."));
  EXPECT_FALSE(in(FullyOriented, endless));
}

TEST_F(Classes, TaintFollowsTheInventedValue) {
  const std::string keyed = "id(X, !K), tag(!K) :- c(X). K = L :- id(X, K), id(X, L). other(!K) :- go. ";
  EXPECT_TRUE(in(SafelyTainted, keyed + "copy(K) :- tag(K). id(X, a) :- c(X). p :- other(K), other(K)."));
  EXPECT_TRUE(in(SafelyTainted, keyed + "p(X) :- c(X), not id(X, _). :- tag(K), id(_, K)."));
  for (const char* rule :
       {"p :- tag(K), c(K).", "p :- tag(a).", "p :- tag(K), not c(K).", "p :- c(K), not tag(K).",
        "p :- tag(K), K != a.", "p :- tag(K), K < a.", "X = Y :- id(X, K), id(Y, K).",
        "two(K, L) :- tag(K), tag(L). p :- two(K, K).", "p :- [id / ^id](a, b)."}) {
    EXPECT_FALSE(in(SafelyTainted, keyed + rule)) << rule;
  }
}

TEST_F(Classes, SqlNullsCanBeTainted) {
  const Program& program = load("B = C :- boss(X, B), boss(X, C). p(X) :- boss(X, B), staff(B, _, _).");
  EXPECT_FALSE(Taint(program).whyUnsafe());
  const Taint taint(program, nullablePositions(program));
  const PredicateId boss = findPredicate(program, "boss");
  EXPECT_FALSE(taint.at({boss, 0}));
  EXPECT_TRUE(taint.at({boss, 1}));
  EXPECT_EQ(taint.inventors().count(), 1);
  EXPECT_EQ(program.rules[1].variables[taint.variables(program.rules[1]).at(0)], "B");
  EXPECT_THAT(taint.whyUnsafe().value(), HasSubstr("B is joined"));
}

TEST_F(Classes, KeysMustNotConflict) {
  const std::string key = "Y = Z :- r(X, Y), r(X, Z). ";
  EXPECT_THAT(functionalDependency(load(key).rules[0])->determining, ElementsAre(0));
  EXPECT_TRUE(in(StronglyNonConflicting, key + "r(X, !Y) :- p(X), not r(X, _). r(!X, Y) :- p(Y)."));
  EXPECT_TRUE(
      in(StronglyNonConflicting, "A = B :- t(X, A, _), t(X, B, _). A = B :- t(X, _, A), t(X, _, B)."));
  for (const char* rule : {"r(X, Y) :- e(X, Y).", "r(X, a) :- p(X).", "r(X, !Y), p(!Y) :- p(X).",
                           "c(Y) :- r(_, Y). s :- c(Y), not p(Y).", "A = B :- t(X, A, _), t(X, B, _).",
                           "A = B :- p(A), q(B).", "A = B :- t(X, X, A), t(X, X, B)."}) {
    EXPECT_FALSE(in(StronglyNonConflicting, key + rule)) << rule;
  }
}

TEST_F(Classes, PathsAndDefinitionsCountAsTheirRules) {
  const std::string definition = "define d(@A, @B) { u(@A). u(Y) :- u(X), e(X, Y). hit :- u(@B). } ";
  EXPECT_TRUE(in(Guarded, endless + definition, "?(X) :- d(X, _)."));
  for (const std::string rule :
       {"p(X, Y) :- [e+](X, Y).", "p(X, Y) :- d(X, Y).", "p(X, Y) :- [e / e](X, Y)."}) {
    for (const RuleClass each : {Linear, Guarded, WeaklyFrontierGuarded, Warded, Shy}) {
      EXPECT_FALSE(in(each, endless + definition + rule)) << nameOf(each) << rule;
    }
  }
  EXPECT_TRUE(in(Warded, endless + "p(X, Y) :- [c+](X, Y)."));
  EXPECT_FALSE(in(JointlyAcyclic, "e(X, !Y) :- [^e](X, _)."));
  EXPECT_FALSE(in(JointlyAcyclic, "e(X, !Y) :- [c*](X, _)."));
}

std::string randomExistentialRules(std::mt19937& random) {
  const auto atom = [&](const std::vector<std::string>& terms, std::vector<std::string>& used) {
    used.push_back(terms[random() % terms.size()]);
    used.push_back(terms[random() % terms.size()]);
    return "p" + std::to_string(random() % 4) + "(" + used.end()[-2] + ", " + used.back() + ")";
  };
  std::string text;
  for (unsigned rules = 1 + random() % 4; rules > 0; --rules) {
    std::vector<std::string> bound;
    std::string body = atom({"X", "Y", "Z"}, bound);
    if (random() % 2 == 0) body += ", " + atom({"X", "Y", "Z"}, bound);
    bound.emplace_back("!N");
    std::vector<std::string> inHead;
    text += atom(bound, inHead) + " :- " + body + ". ";
  }
  return text;
}

TEST_F(Classes, ContainOneAnotherAsTheLiteratureSays) {
  const std::pair<RuleClass, RuleClass> inclusions[] = {{Linear, Guarded},
                                                        {Linear, Warded},
                                                        {Linear, Shy},
                                                        {Datalog, NearlyGuarded},
                                                        {Datalog, Shy},
                                                        {Datalog, Warded},
                                                        {Datalog, WeaklyAcyclic},
                                                        {Guarded, FrontierGuarded},
                                                        {Guarded, NearlyGuarded},
                                                        {FrontierGuarded, NearlyFrontierGuarded},
                                                        {NearlyGuarded, WeaklyGuarded},
                                                        {NearlyFrontierGuarded, WeaklyFrontierGuarded},
                                                        {WeaklyGuarded, WeaklyFrontierGuarded},
                                                        {Warded, WeaklyFrontierGuarded},
                                                        {WeaklyAcyclic, JointlyAcyclic},
                                                        {FullyOriented, Datalog}};
  std::mt19937 random(1);
  for (int i = 0; i < 500; ++i) {
    const std::string text = randomExistentialRules(random);
    const std::vector<Membership> memberships = classify(load(text));
    for (const auto& [narrow, wide] : inclusions) {
      EXPECT_TRUE(memberships[static_cast<int>(narrow)].breach || !memberships[static_cast<int>(wide)].breach)
          << nameOf(narrow) << " but not " << nameOf(wide) << ": " << text;
    }
    const AffectedPositions affected(lowered.program);
    const NullFlow flow(lowered.program);
    for (const Rule& rule : lowered.program.rules) {
      EXPECT_TRUE(includes(affected.harmful(rule), flow.harmful(rule))) << text;
    }
  }
}

}  // namespace
}  // namespace ontology::test
