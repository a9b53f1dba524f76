// Which strategy takes a problem, and what the nodes of a plan share.
#include <gmock/gmock.h>

#include "pg_ontology/reasoner/explanation.hpp"
#include "support/fixture.hpp"

namespace ontology::test {
namespace {

std::string shapeOf(const Trace::Node& node) {
  std::string children;
  for (const Trace::Node& child : node.children) children += (children.empty() ? "" : ", ") + shapeOf(child);
  return node.name + (children.empty() ? "" : "(" + children + ")");
}

std::string shapeOf(Fixture& fixture, const std::string& query) {
  return shapeOf(explain(fixture.call(), {query}, Run::Yes).trace.root.children.front());
}

constexpr const char* kEndless = "r(X, !Y) :- start(X). r(Y, !Z) :- r(_, Y). ";

TEST(Planner, ChoosesTheFirstStrategyThatApplies) {
  const std::pair<std::string, const char*> cases[] = {
      {"goal(X) :- start(X).", "Fixpoint"},
      {"r(X, !Y) :- start(X). goal(X) :- r(X, Y), r(Z, Y), start(Z).", "Chase"},
      {kEndless + std::string("goal(X) :- r(X, Y), r(Y, _)."), "Summaries"},
      {"goal(X) or other(X) :- start(X).", "Stable(Fixpoint)"},
      {kEndless + std::string("goal(X) or other(Y) :- r(X, Y)."), "FirstOf(Types(Fixpoint), Replan)"},
      {kEndless + std::string("goal(X) :- r(X, Y), not goal(Y)."), "Game(Fixpoint)"},
  };
  for (const auto& [rules, shape] : cases) {
    Fixture fixture("start(1). " + rules);
    EXPECT_EQ(shapeOf(fixture, "?(X) :- goal(X)."), shape) << rules;
  }
}

TEST(Planner, SaysWhyEachEarlierStrategyWasPassedOver) {
  Fixture fixture("start(1).");
  const Trace::Node plan =
      explain(fixture.call(), {"?(X) :- start(X)."}, Run::No).trace.root.children.front();
  EXPECT_EQ(plan.strategy, "finite chase");
  EXPECT_THAT(plan.passedOver,
              testing::Contains(Trace::Node::PassedOver{"stable models", "the rules are stratified"}));
  EXPECT_THAT(plan.passedOver, testing::Contains(Trace::Node::PassedOver{"bag summaries", "the chase ends"}));
}

TEST(Sequence, ReadsASourceOnceAndKeepsTheNamesOfItsNulls) {
  Fixture fixture(kEndless + std::string("seen(X) :- r(X, _), start(X)."));
  fixture.database.add({"start", {Type::integer()}, {{"1"}, {std::nullopt}}});
  fixture.settings.method = Method::Bounds;
  const std::string query = "? :- start(X), not seen(X).";
  EXPECT_THAT(fixture.answers(query), testing::IsEmpty());
  EXPECT_EQ(fixture.database.scans(), 1);
  EXPECT_EQ(shapeOf(fixture, query), "Sequence(Bounds, Bounds)");
}

}  // namespace
}  // namespace ontology::test
