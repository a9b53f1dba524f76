#include <gmock/gmock.h>

#include <map>
#include <random>

#include "pg_ontology/reasoner/explanation.hpp"
#include "support/fixture.hpp"
#include "support/random_program.hpp"

namespace ontology::test {
namespace {

using ::testing::HasSubstr;

/// Each step once, as `fact[premise; premise]` with the premises sorted. Fails if one rests on itself.
class Tree {
 public:
  Tree(const std::string& rules, const std::string& fact) {
    Fixture fixture(rules);
    for (const DerivationRow& row : why(fixture.call(), fact)) {
      facts_[row.step] = row.fact;
      if (row.parent) premises_[*row.parent].push_back(row.step);
    }
  }

  std::string text(std::size_t step = 1, std::size_t depth = 0) {
    if (depth > facts_.size()) throw std::logic_error("a step rests on itself");
    Strings parts;
    for (const std::size_t premise : premises_[step]) parts.push_back(text(premise, depth + 1));
    std::ranges::sort(parts);
    std::string list;
    for (const std::string& part : parts) list += (list.empty() ? "[" : "; ") + part;
    return facts_[step] + list + (list.empty() ? "" : "]");
  }

  /// The facts of the premises of each step whose own starts so.
  std::vector<std::pair<std::string, Strings>> steps(const std::string& start) {
    std::vector<std::pair<std::string, Strings>> found;
    for (const auto& [step, fact] : facts_) {
      if (!fact.starts_with(start)) continue;
      Strings& premises = found.emplace_back(fact, Strings{}).second;
      for (const std::size_t premise : premises_[step]) premises.push_back(facts_[premise]);
    }
    return found;
  }

 private:
  std::map<std::size_t, std::string> facts_;
  std::map<std::size_t, std::vector<std::size_t>> premises_;
};

std::string treeOf(const std::string& rules, const std::string& fact) {
  return Tree(rules, fact).text();
}

TEST(WhyAggregates, AValueRestsOnItsInputs) {
  const std::string rules = R"(
    bill(a). bill(b). line(1, a, 10). line(2, a, 10). line(3, a, 5). line(4, c, 1).
    total(I, S) :- bill(I), S = sum(A * 2) { line(_, I, A) }.
    least(I, M) :- M = min(A) { line(_, I, A) }.
    top(M) :- M = max(S) { total(_, S) }.  small(I) :- bill(I), not total(I, 50).)";
  EXPECT_EQ(treeOf(rules, "total(a, _)"),
            "total(a, 50)[bill(a); sum(A * 2) = 50[line(1, a, 10); line(2, a, 10); line(3, a, 5)]]");
  EXPECT_EQ(treeOf(rules, "total(b, _)"), "total(b, 0)[bill(b); sum(A * 2) = 0]");
  EXPECT_EQ(treeOf(rules, "least(a, 5)"), "least(a, 5)[min(A) = 5[line(3, a, 5)]]");
  EXPECT_EQ(treeOf(rules, "top(_)"), "top(50)[max(S) = 50[" + treeOf(rules, "total(a, _)") + "]]");
  EXPECT_EQ(treeOf(rules, "small(_)"), "small(b)[bill(b); not total(b, 50)]");
}

TEST(WhyAggregates, AShortestPathAvoidsACycleOfLengthZero) {
  EXPECT_EQ(treeOf(R"(road(b, c, 0). road(c, b, 0). road(a, b, 2). road(a, c, 7).
                      offer(Z, C) :- far(Y, D), road(Y, Z, W), C = D + W.  offer(Y, W) :- road(a, Y, W).
                      far(Y, D) :- D = min(C) { offer(Y, C) }.)",
                   "far(c, _)"),
            "far(c, 2)[min(C) = 2[offer(c, 2)[far(b, 2)[min(C) = 2[offer(b, 2)[road(a, b, 2)]]]; "
            "road(b, c, 0)]]]");
}

TEST(WhyAggregates, AThresholdIsPassedWithoutWhatFollowsFromIt) {
  const std::string rules = R"(
    owns(a, b, 60). owns(b, b, 10). votes(a). votes(Y) :- held(Y, S), S > 50.
    held(Y, S) :- S = sum(P) { votes(Z), owns(Z, Y, P) }.  shown(S) :- held(b, S).)";
  const std::string early = "votes(b)[held(b, 60) so far[sum(P) = 60 so far[owns(a, b, 60); votes(a)]]]";
  EXPECT_EQ(treeOf(rules, "votes(b)"), early);
  EXPECT_EQ(treeOf(rules, "shown(_)"),
            "shown(70)[held(b, 70)[sum(P) = 70[owns(a, b, 60); owns(b, b, 10); votes(a); " + early + "]]]");
}

TEST(WhyAggregates, GroupsThatTheDataOrdersHaveOnlyFinalValues) {
  EXPECT_EQ(
      treeOf(R"(part(bolt). part(wheel). part(bike). uses(wheel, bolt). uses(bike, wheel). uses(bike, bolt).
                      size(P, N) :- part(P), N = 1 + sum(K) { uses(P, S), size(S, K) }.)",
             "size(wheel, _)"),
      "size(wheel, 2)[part(wheel); sum(K) = 1[size(bolt, 1)[part(bolt); sum(K) = 0]; uses(wheel, bolt)]]");
}

TEST(WhyAggregates, AboveAnEndlessChaseItWaitsForAllInputs) {
  const std::string tree = treeOf(R"(person(ann). person(bob). parent(X, !P), person(!P) :- person(X).
      deep(X) :- parent(X, P), parent(P, G), parent(G, _).  many(N) :- N = count(distinct X) { deep(X) }.)",
                                  "many(_)");
  EXPECT_THAT(tree, testing::StartsWith("many(2)[count(distinct X) = 2[deep(ann)["));
  EXPECT_THAT(tree, HasSubstr("deep(bob)["));
}

TEST(WhyAggregates, ItSeesTheMergedModel) {
  Tree tree(R"(node(1). node(2). node(3). edge(1, 2). part(X, !C) :- node(X).
               C = D :- edge(X, Y), part(X, C), part(Y, D).
               size(X, N) :- part(X, C), N = count(distinct Y) { part(Y, C) }.)",
            "size(2, _)");
  EXPECT_THAT(tree.text(), testing::StartsWith("size(2, 2)["));
  EXPECT_THAT(tree.text(), HasSubstr("edge(1, 2)"));
  EXPECT_EQ(tree.steps("count").at(0).second.size(), 2);
}

TEST(WhyAggregates, OneOverChoicesHasNoDerivation) {
  Fixture fixture("a or b. in(1) :- a. in(2) :- b. in(3). top(M) :- M = max(X) { in(X) }.");
  EXPECT_EQ(sqlstateOf([&] { why(fixture.call(), "top(3)"); }), "0A000");
}

TEST(WhyAggregates, EachSumOfARandomRecursionAddsUpItsPremises) {
  unsigned sums = 0;
  for (unsigned seed = 0; seed < randomCases(25); ++seed) {
    std::mt19937 random(seed);
    std::string rules = "in(0). in(Y) :- sum(P) { in(Z), owns(Z, Y, P) } > 4.";
    for (int i = 0; i < 18; ++i)
      rules += " owns(" + std::to_string(random() % 6) + ", " + std::to_string(random() % 6) + ", " +
               std::to_string(random() % 8) + ").";
    SCOPED_TRACE(rules);
    for (const std::string& member : Fixture(rules).answers("?(X) :- in(X).")) {
      Tree tree(rules, "in(" + member + ")");
      EXPECT_THAT(tree.text(), testing::StartsWith("in(" + member + ")"));
      for (const auto& [step, premises] : tree.steps("sum(P) = ")) {
        int total = 0;
        for (const std::string& premise : premises)
          total += premise.starts_with("owns") ? std::stoi(premise.substr(premise.rfind(' '))) : 0;
        EXPECT_EQ(total, std::stoi(step.substr(step.find('=') + 1)));
        EXPECT_GT(total, 4);
        ++sums;
      }
    }
  }
  EXPECT_GT(sums, 50);
}

}  // namespace
}  // namespace ontology::test
