#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "pg_ontology/reasoner/rewriting.hpp"
#include "support/fixture.hpp"

namespace ontology::test {
namespace {

using testing::HasSubstr;

/// An ontology, and a second one with only its tables.
class Rewriting : public testing::Test {
 protected:
  void table(const std::string& predicate, const std::vector<std::vector<MemoryDatabase::Cell>>& rows,
             Type type = Type::text(), bool skipsNulls = false) {
    for (Fixture* fixture : {&original, &bare})
      fixture->database.add({predicate, std::vector(rows.at(0).size(), type), rows, skipsNulls});
  }

  std::string rewritten(const std::string& query, RewriteTarget target = RewriteTarget::Datalog) {
    return rewrite(original.call(), {query}, target);
  }

  Strings answers(const std::string& query, RewriteTarget target = RewriteTarget::Datalog) {
    return bare.answers(rewritten(query, target));
  }

  std::string refusal(const std::string& query, RewriteTarget target = RewriteTarget::Datalog) {
    try {
      return "none: " + rewritten(query, target);
    } catch (const Error& error) {
      return std::string(sqlstate(error.code())) + " " + error.what() + " " + error.detail();
    }
  }

  Fixture original;
  Fixture bare;
};

TEST_F(Rewriting, LeavesNothingOfAnEndlessChase) {
  table("person", {{"ann"}});
  original.add("human(X) :- person(X). parent(X, !Y), human(!Y) :- human(X).");
  EXPECT_EQ(rewritten("?(X) :- parent(X, Y), parent(Y, Z), parent(Z, _)."), "?(X) :- person(X).");
}

TEST_F(Rewriting, BagsThatFeedEachOtherStaySmall) {
  table("r", {{"a", "b", "c"}, {"d", "e", "f"}});
  table("p", {{"a", "x"}});
  table("q", {{"x", "y"}});
  original.add(R"(q(A, C) :- r(A, B, C), p(_, B).
                  q(C, A) :- r(A, _, C), q(_, C).
                  r(C, B, !N), r(A, B, !N) :- r(A, B, C), p(A, _).
                  r(!N, A, B), p(!N, A) :- q(A, B), q(B, _).)");
  // Only the third rule fires. It gives c, and then each value that it invents, an r with b.
  EXPECT_EQ(answers("?(X) :- r(X, b, _)."), (Strings{"a", "c"}));
  EXPECT_LT(std::ranges::count(rewritten("?(X) :- r(X, b, _)."), '\n'), 200);
}

TEST_F(Rewriting, RemovesSubsumedRules) {
  table("e", {{"a", "b"}});
  original.add("p(X) :- e(X, Y), e(Y, Z). p(X) :- e(X, X). p(X) :- e(X, Y), e(X, Z). p(X) :- p(X), e(X, a).");
  EXPECT_EQ(rewritten("?(A) :- p(A)."), "?(A) :- e(A, _).");
}

TEST_F(Rewriting, WardedRulesCarryAValueThroughConstants) {
  table("company", {{"a"}, {"x"}});
  table("owns", {{"a", "b"}, {"b", "c"}, {"x", "y"}});
  original.add("controller(C, !P) :- company(C). controller(C, P) :- owns(O, C), controller(O, P).");
  EXPECT_EQ(answers("?(A, B) :- controller(A, P), controller(B, P), A < B."),
            (Strings{"a|b", "a|c", "b|c", "x|y"}));
}

TEST_F(Rewriting, WardedRulesInventAlongAPath) {
  table("start", {{"a"}, {"x"}});
  table("e", {{"a", "b"}, {"b", "c"}, {"c", "a"}, {"x", "y"}});
  original.add(R"(at(!R, !N, C), root(!R, C) :- start(C).
                  at(R, !M, D), next(N, !M) :- at(R, N, C), e(C, D).)");
  EXPECT_EQ(answers("?(C) :- root(R, C), at(R, _, c)."), Strings{"a"});
  EXPECT_EQ(answers("?(C) :- at(_, N, C), next(N, M), next(M, _)."), (Strings{"a", "b", "c"}));
}

TEST_F(Rewriting, FrontierGuardedRulesJoinThroughConstants) {
  table("n", {{"a"}, {"b"}});
  table("g", {{"a", "a"}, {"b", "a"}});
  original.add(R"(r(X, !Y), s(!Y, X) :- n(X).   r(Y, !Z) :- r(X, Y).
                  p(Z) :- r(Y, Z), s(Y, A), g(A, B), s(Y, B).   p(Z) :- p(Y), r(Y, Z).)");
  EXPECT_EQ(answers("?(X) :- n(X), r(X, Y), r(Y, Z), r(Z, W), p(W)."), Strings{"a"});
}

TEST_F(Rewriting, AcyclicRulesMayNegateAndCountInventedValues) {
  table("e", {{"a", "b"}, {"a", "c"}, {"d", "b"}});
  original.add("has(X, !T) :- e(X, _). marked(T) :- has(X, T), e(X, c).");
  EXPECT_EQ(answers("?(X) :- has(X, T), not marked(T)."), Strings{"d"});
  EXPECT_EQ(answers("?(X) :- has(X, T), has(X, U), T != U."), Strings{"a"});
}

TEST_F(Rewriting, SaysThatWeaklyGuardedRulesHaveNone) {
  table("first", {{"a"}});
  table("e", {{"a", "b"}});
  original.add(R"(on(!S, X), state(!S) :- first(X).   next(S, !T), state(!T) :- state(S).
                  on(T, Y) :- next(S, T), on(S, X), e(X, Y).
                  on(S, Z) :- on(S, X), on(S, Y), e(X, Z), e(Z, Y).)");
  EXPECT_THAT(refusal("?(X) :- on(_, X)."),
              HasSubstr("0A000 the query has no Datalog rewriting: weakly guarded"));
}

TEST_F(Rewriting, RefusesChoicesAndMerging) {
  table("e", {{"a", "b"}});
  original.add("[pick] p(X) or q(X) :- e(X, _).");
  EXPECT_THAT(refusal("?(X) :- p(X)."), HasSubstr("[pick]"));
  original.add("[key] Y = Z :- e(X, Y), e(X, Z).");
  EXPECT_THAT(refusal("?(X) :- e(X, _)."), HasSubstr("[key]"));
}

TEST_F(Rewriting, FailsWhereTheOntologyHasNoModel) {
  table("e", {{"a", "b"}}, Type::text(), true);
  original.add("[key] Y = Z :- e(X, Y), e(X, Z).  r(X, !Y) :- e(X, X).  [loop] :- r(_, _).");
  const std::string text = rewritten("?(X) :- e(X, _).");
  EXPECT_THAT(text, HasSubstr("[loop] :- e(X, X)."));
  EXPECT_EQ(bare.answers(text), Strings{"a"});
  bare.database.insert(SourceId(0), {"a", "c"});
  EXPECT_EQ(sqlstateOf([&] { bare.answers(text); }), "23000");
}

TEST_F(Rewriting, KeepsClearOfBoundNames) {
  table("e", {{"a", "b"}, {"c", "d"}});
  table("some_e", {{"d"}, {"x"}});
  original.add("e(b, c).");
  EXPECT_EQ(answers("?(Y) :- e(_, Y), not e(Y, _)."), Strings{"d"});
  EXPECT_EQ(answers("?(Y) :- some_e(Y), not e(_, Y)."), Strings{"x"});
}

TEST_F(Rewriting, KeepsTheTypesOfConstantsOrRefuses) {
  table("day", {{"2024-1-2"}, {"2024-11-2"}}, MemoryDatabase::date());
  original.add("closed('2024-1-2'). shut(D) :- day(D), closed(D).");
  EXPECT_EQ(answers("?(D) :- shut(D)."), Strings{"2024-01-02"});
  EXPECT_EQ(bare.answers(
                rewrite(original.call(), {"?(D) :- day(D), D > $1.", {"2024-2-1"}}, RewriteTarget::Datalog)),
            Strings{"2024-11-02"});
  EXPECT_THAT(refusal("?(D) :- closed(D)."), HasSubstr("without changing a type"));
}

TEST_F(Rewriting, AQueryThatCannotHoldKeepsItsColumns) {
  original.add("r(a, !Y).");
  EXPECT_EQ(describe(bare.call(), {rewritten("?(X, Y) :- r(X, Y).")}).columnNames, (Strings{"X", "Y"}));
  EXPECT_EQ(answers("?(X, Y) :- r(X, Y)."), Strings{});
  EXPECT_EQ(answers("? :- r(a, _)."), Strings{""});
}

TEST_F(Rewriting, WithoutBindingsHoldsForAnyStatedFacts) {
  original.add("r(X, !Y) :- a(X). b(X) :- r(X, Y), c(X).");
  const std::string datalog = rewritten("?(X) :- b(X).");
  const std::string modeq = rewritten("?(X) :- b(X).", RewriteTarget::Modeq);
  EXPECT_EQ(bare.answers(datalog), Strings{});
  bare.add("a(u). c(u). r(v, w). c(v). b(x). a(y).");
  EXPECT_EQ(bare.answers(datalog), (Strings{"u", "v", "x"}));
  EXPECT_EQ(bare.answers(modeq), (Strings{"u", "v", "x"}));
}

TEST_F(Rewriting, DefinitionsBecomeRulesAndOrientedRulesDefinitions) {
  table("leg", {{"a", "b", "k"}, {"b", "c", "k"}, {"c", "d", "l"}});
  original.add(R"(trip(C, X, Y) :- leg(X, Y, C).   trip(C, X, Z) :- trip(C, X, Y), leg(Y, Z, C).
                  same(X, X) :- leg(X, _, _).      same(X, Y) :- leg(A, X, _), same(A, B), leg(B, Y, _).)");
  const std::string modeq = rewritten("?(C, Y) :- trip(C, X, Y), leg(X, b, _).", RewriteTarget::Modeq);
  EXPECT_THAT(modeq, testing::StartsWith("define "));
  EXPECT_EQ(bare.answers(modeq), (Strings{"k|b", "k|c"}));
  EXPECT_EQ(bare.answers(rewrite(bare.call(), {modeq}, RewriteTarget::Datalog)), (Strings{"k|b", "k|c"}));
  EXPECT_THAT(refusal("?(X, Y) :- same(X, Y).", RewriteTarget::Modeq), HasSubstr("not fully oriented"));
}

}  // namespace
}  // namespace ontology::test
