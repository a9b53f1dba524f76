// Recursion through an aggregate, against evaluators that follow the definitions and share no code with it.
#include <gmock/gmock.h>

#include <algorithm>
#include <map>
#include <random>
#include <set>

#include "support/fixture.hpp"

namespace ontology::test {
namespace {

using std::to_string;
using testing::HasSubstr;

constexpr const char* kDistances = R"(
  offer(X, Y, W) :- road(X, Y, W).
  offer(X, Z, C) :- distance(X, Y, D), road(Y, Z, W), C = D + W.
  distance(X, Y, D) :- D = min(C) { offer(X, Y, C) }.)";
constexpr const char* kSquaredDistances = R"(
  offer(X, Y, W) :- road(X, Y, W).
  offer(X, Z, C) :- distance(X, Y, D), distance(Y, Z, E), C = D + E.
  distance(X, Y, D) :- D = min(C) { offer(X, Y, C) }.)";

Strings sorted(Strings rows) {
  std::ranges::sort(rows);
  return rows;
}

/// The SQLSTATE and the detail.
std::string failure(Fixture& fixture, const std::string& query) {
  try {
    fixture.answers(query);
  } catch (const Error& error) {
    return std::string(sqlstate(error.code())) + " " + error.detail();
  }
  return "";
}

struct Edge {
  int from;
  int to;
  int weight;
};

std::vector<Edge> randomEdges(std::mt19937& random, int nodes, int count, int least, int most) {
  std::map<std::pair<int, int>, int> weights;
  while (count-- > 0) {
    const int from = static_cast<int>(random() % nodes);
    weights[{from, static_cast<int>(random() % nodes)}] =
        least + static_cast<int>(random() % (most - least + 1));
  }
  std::vector<Edge> edges;
  edges.reserve(weights.size());
  for (const auto& [ends, weight] : weights) edges.push_back({ends.first, ends.second, weight});
  return edges;
}

std::string factsOf(const std::string& predicate, const std::vector<Edge>& edges) {
  std::string text;
  for (const auto& [from, to, weight] : edges)
    text += predicate + "(" + to_string(from) + ", " + to_string(to) + ", " + to_string(weight) + "). ";
  return text;
}

/// Over at least one edge. Nothing if they still fall after a round for each node.
std::optional<std::map<int, int>> distancesFrom(int source, const std::vector<Edge>& edges, int nodes) {
  std::map<int, int> distances;
  for (int round = 0; round <= nodes + 1; ++round) {
    const std::map<int, int> before = distances;
    const auto offer = [&](int node, int cost) {
      distances[node] = std::min(distances.emplace(node, cost).first->second, cost);
    };
    for (const auto& [from, to, weight] : edges) {
      if (from == source) offer(to, weight);
      if (before.contains(from)) offer(to, before.at(from) + weight);
    }
    if (distances == before) return distances;
  }
  return std::nullopt;
}

TEST(Recursion, ShortestPathsAgreeWithBellmanFord) {
  int endless = 0;
  for (unsigned seed = 0; seed < 150; ++seed) {
    std::mt19937 random(seed);
    const int nodes = 2 + static_cast<int>(random() % 14);
    const std::vector<Edge> edges = randomEdges(random, nodes, 2 * nodes, -static_cast<int>(seed % 5), 12);
    const bool squared = seed % 4 == 0;
    Fixture fixture(factsOf("road", edges) + (squared ? kSquaredDistances : kDistances));
    SCOPED_TRACE("seed " + to_string(seed));
    std::optional<Strings> all = Strings{};
    for (int source = 0; source < nodes; ++source) {
      const auto distances = distancesFrom(source, edges, nodes);
      if (!distances) all.reset();
      Strings rows;
      std::set<std::string> offers;
      for (const auto& [node, distance] : distances.value_or(std::map<int, int>{})) {
        rows.push_back(to_string(node) + "|" + to_string(distance));
        if (all) all->push_back(to_string(source) + "|" + rows.back());
      }
      if (squared || source > 1) continue;
      const std::string query = "?(Y, D) :- distance(" + to_string(source) + ", Y, D).";
      if (!distances) {
        EXPECT_THAT(failure(fixture, query), HasSubstr("54000"));
        continue;
      }
      EXPECT_EQ(fixture.answers(query), sorted(rows));
      for (const auto& [from, to, weight] : edges) {
        if (from == source) offers.insert(to_string(to) + "|" + to_string(weight));
        if (distances->contains(from))
          offers.insert(to_string(to) + "|" + to_string(distances->at(from) + weight));
      }
      EXPECT_EQ(fixture.answers("?(Y, C) :- offer($1, Y, C).", Mode::Certain, {to_string(source)}),
                Strings(offers.begin(), offers.end()));
    }
    endless += all ? 0 : 1;
    if (all) {
      EXPECT_EQ(fixture.answers("?(X, Y, D) :- distance(X, Y, D)."), sorted(*all));
    } else {
      EXPECT_THAT(failure(fixture, "?(X, Y, D) :- distance(X, Y, D)."), HasSubstr("54000"));
    }
  }
  EXPECT_GT(endless, 10);
  EXPECT_LT(endless, 100);
}

/// `p(head, X) :- node(X), sum(W) { edge(X, Y, W), p(read, Y) } test bound`, or the same with a count.
struct Threshold {
  int head;
  int read;
  bool counts;
  std::string test;
  int bound;
};

/// Each fact of p is a bit.
struct ThresholdProgram {
  static constexpr int kNodes = 4;
  static constexpr unsigned kWorlds = 1U << 2 * kNodes;
  std::vector<Edge> edges;
  std::vector<Threshold> rules;
  unsigned stated = 0;

  static unsigned bit(int kind, int node) { return 1U << (kind * kNodes + node); }

  bool fires(const Threshold& rule, int node, unsigned world) const {
    int total = 0;
    for (const auto& [from, to, weight] : edges) {
      if (from == node && (world & bit(rule.read, to)) != 0) total += rule.counts ? 1 : weight;
    }
    return rule.test == ">"    ? total > rule.bound
           : rule.test == ">=" ? total >= rule.bound
           : rule.test == "<"  ? total < rule.bound
                               : total == rule.bound;
  }

  /// Whether the world satisfies the instances that fire in `reduct`.
  bool satisfies(unsigned world, unsigned reduct) const {
    unsigned needed = stated;
    for (const Threshold& rule : rules) {
      for (int node = 0; node < kNodes; ++node) {
        if (fires(rule, node, reduct) && fires(rule, node, world)) needed |= bit(rule.head, node);
      }
    }
    return (needed & ~world) == 0;
  }

  /// Faber, Pfeifer and Leone's answer sets: the minimal models of their own reducts.
  std::vector<Strings> meanings() const {
    std::vector<Strings> found;
    for (unsigned world = 0; world < kWorlds; ++world) {
      bool minimal = satisfies(world, world);
      for (unsigned less = world; minimal && less > 0;)
        minimal = !satisfies(less = (less - 1) & world, world);
      if (!minimal) continue;
      Strings& facts = found.emplace_back();
      for (int b = 0; b < 2 * kNodes; ++b) {
        if ((world >> b & 1) != 0) facts.push_back(to_string(b / kNodes) + "|" + to_string(b % kNodes));
      }
    }
    return found;
  }

  std::string text() const {
    std::string text = factsOf("edge", edges) + "node(0). node(1). node(2). node(3). ";
    for (int b = 0; b < 2 * kNodes; ++b) {
      if ((stated >> b & 1) != 0) text += "p(" + to_string(b / kNodes) + ", " + to_string(b % kNodes) + "). ";
    }
    for (const Threshold& rule : rules) {
      text += "p(" + to_string(rule.head) + ", X) :- node(X), " + (rule.counts ? "count(*)" : "sum(W)") +
              " { edge(X, Y, W), p(" + to_string(rule.read) + ", Y) } " + rule.test + " " +
              to_string(rule.bound) + ". ";
    }
    return text;
  }
};

TEST(Recursion, WhatIsAcceptedHasOneMeaning) {
  int refused = 0;
  for (unsigned seed = 0; seed < 600; ++seed) {
    std::mt19937 random(seed);
    const bool monotone = seed % 3 == 0;
    const bool acyclic = seed % 3 == 1;
    ThresholdProgram program{randomEdges(random, ThresholdProgram::kNodes, 7, monotone ? 0 : -1, 3)};
    if (acyclic) std::erase_if(program.edges, [](const Edge& edge) { return edge.from <= edge.to; });
    if (program.edges.empty()) program.edges.push_back({1, 0, 1});
    const auto draw = [&](unsigned count) { return static_cast<int>(random() % count); };
    for (int r = draw(3); r >= 0; --r)
      program.rules.push_back(
          {draw(2), draw(2), draw(2) == 0, Strings{">", ">=", "<", "="}[draw(monotone ? 2 : 4)], draw(3)});
    program.stated = ThresholdProgram::bit(draw(2), draw(4));
    SCOPED_TRACE(program.text());
    Fixture fixture(program.text());
    if (const std::string why = failure(fixture, "?(K, X) :- p(K, X)."); !why.empty()) {
      EXPECT_FALSE(monotone || acyclic) << why;
      EXPECT_THAT(why, HasSubstr("0A000 A group depends on itself"));
      ++refused;
      continue;
    }
    const Strings answers = fixture.answers("?(K, X) :- p(K, X).");
    EXPECT_EQ(program.meanings(), std::vector{answers});
    EXPECT_EQ(fixture.holds("? :- p(1, 3)."), std::ranges::count(answers, "1|3") == 1);
  }
  EXPECT_GT(refused, 20);
}

TEST(Recursion, CompanyControlAgreesWithRounds) {
  for (unsigned seed = 0; seed < 60; ++seed) {
    std::mt19937 random(seed);
    const std::vector<Edge> holdings = randomEdges(random, 9, 24, 5, 60);
    std::set<std::pair<int, int>> controls;
    std::map<std::pair<int, int>, int> shares;
    for (std::size_t before = 1;
         std::exchange(before, controls.size()) != controls.size() || shares.empty();) {
      shares.clear();
      for (int x = 0; x < 9; ++x) {
        for (const auto& [z, y, percent] : holdings) {
          if (x == z || controls.contains({x, z})) shares[{x, y}] += percent;
        }
      }
      for (const auto& [pair, share] : shares) {
        if (share > 50) controls.insert(pair);
      }
    }
    Strings expected;
    for (const auto& [pair, share] : shares)
      expected.push_back(to_string(pair.first) + "|" + to_string(pair.second) + "|" + to_string(share));
    Fixture fixture(factsOf("owns", holdings) + R"(
      votes(X, X) :- owns(X, _, _).
      votes(X, Y) :- share(X, Y, S), S > 50.
      share(X, Y, S) :- S = sum(P) { votes(X, Z), owns(Z, Y, P) }.)");
    EXPECT_EQ(fixture.answers("?(X, Y, S) :- share(X, Y, S)."), sorted(expected)) << "seed " << seed;
  }
}

TEST(Recursion, GroupsThatAreFoundOnTheWay) {
  // Each node takes the value of the one that its predecessor's value names.
  Fixture fixture(R"(
    after(1, 0). after(2, 1). after(3, 2). after(4, 3). value(0, 0).
    source(X, Y) :- Y = max(V) { after(X, P), value(P, V) }.
    value(X, S) :- S = 1 + sum(V) { source(X, Y), value(Y, V) }.)");
  EXPECT_EQ(fixture.answers("?(X, V) :- value(X, V)."), (Strings{"0|0", "1|1", "2|2", "3|3", "4|4"}));
  EXPECT_THAT(fixture.methods("?(X, V) :- value(X, V)."), HasSubstr("order of the data"));
}

TEST(Recursion, EmptyGroupsGiveTheirZeroInOrder) {
  Fixture fixture(R"(
    node(a). node(b). node(c). node(d). child(a, b). child(a, c). child(c, d).
    size(X, N) :- node(X), N = 1 + sum(M) { child(X, Y), size(Y, M) }.)");
  EXPECT_EQ(fixture.answers("?(X, N) :- size(X, N)."), (Strings{"a|4", "b|1", "c|2", "d|1"}));
  fixture.add("child(d, c).");
  EXPECT_THAT(failure(fixture, "?(X, N) :- size(X, N)."),
              testing::AllOf(HasSubstr("0A000"), HasSubstr("the sum for (c)"), HasSubstr("the sum for (d)")));
  EXPECT_EQ(fixture.answers("?(N) :- size(b, N)."), Strings{"1"});
}

TEST(Recursion, ValuesThatAreUsedOutOfOrderAreRefusedOnACycle) {
  for (const char* step : {"C = D + W, D > 1", "C = D + W, D != 1", "C = W - D", "C = D * (0 - W)",
                           "C = D + W, road(_, _, D)", "C = D + W, not road(Y, Z, D)", "C = W / D"}) {
    Fixture fixture(
        std::string("road(a, b, 2). road(b, a, 2). offer(a, 2). best(Y, D) :- D = min(C) { offer(Y, C) }.") +
        "offer(Z, C) :- best(Y, D), road(Y, Z, W), " + step + ".");
    EXPECT_THAT(failure(fixture, "?(Y, D) :- best(Y, D)."), HasSubstr("0A000")) << step;
  }
}

TEST(Recursion, CountsAndSumsTakeTheBestValueOfEachContributor) {
  Fixture fixture(R"(
    link(a, b). link(b, a). level(a, 1). level(b, 2).
    top(X, M) :- M = max(L) { level(X, L) }.
    level(Y, L) :- top(X, L), link(X, Y).
    level(a, 5) :- sum(M) { top(_, M) } >= 4.
    level(a, 9) :- sum(M) { top(_, M) } > 10.
    level(a, 8) :- count(*) { top(_, M), M > 1 } > 2.)");
  EXPECT_EQ(fixture.answers("?(X, M) :- top(X, M)."), (Strings{"a|5", "b|5"}));
}

TEST(Recursion, AnImprovingCycleIsFoundWithoutTheBudget) {
  for (const char* step : {"D + W", "D * W", "D * 0.5 + 1", "D + D"}) {
    Fixture fixture(
        std::string("rate(a, b, 2). rate(b, a, 1). offer(a, 1). best(Y, D) :- D = max(C) { offer(Y, C) }.") +
        "offer(Z, C) :- best(Y, D), rate(Y, Z, W), C = " + step + ".");
    fixture.settings.searchLimit = std::uint64_t{1} << 40;
    EXPECT_THAT(failure(fixture, "?(Y, D) :- best(Y, D)."),
                testing::AllOf(HasSubstr("54000"), HasSubstr("the max for")))
        << step;
  }
}

TEST(Recursion, WhatConvergesNeedsNoBudget) {
  constexpr int kNodes = 1500;
  std::vector<Edge> edges;
  for (int n = 0; n < kNodes; ++n) edges.insert(edges.end(), {{n, n + 1, -2}, {n, n + 2, -3}});
  for (const bool cyclic : {false, true}) {
    if (cyclic) edges.push_back({kNodes, 0, 2 * kNodes});
    Fixture fixture(factsOf("road", edges) + kDistances);
    fixture.settings.searchLimit = 1;
    EXPECT_EQ(fixture.answers("?(D) :- distance(0, 1500, D)."), Strings{"-3000"});
  }
}

TEST(Recursion, EndlessGroupsRunOutOfBudget) {
  Fixture fixture(
      "offer(0, 1). best(N, D) :- D = min(C) { offer(N, C) }. offer(M, D) :- best(N, D), M = N + 1.");
  fixture.settings.searchLimit = 1000;
  EXPECT_THAT(failure(fixture, "?(N) :- best(N, _)."), HasSubstr("54000"));
}

TEST(Recursion, DemandComesThroughRulesAbove) {
  Fixture fixture(std::string(kDistances) + R"(
    road(a, b, 1). road(b, c, 1). road(x, y, -1). road(y, x, 0). depot(a).
    near(X, Y) :- distance(X, Y, D), D < 2.)");
  EXPECT_EQ(fixture.answers("?(Y) :- near(a, Y)."), Strings{"b"});
  EXPECT_EQ(fixture.answers("?(Y) :- depot(X), near(X, Y)."), Strings{"b"});
  EXPECT_EQ(fixture.answers("?(N) :- N = count(*) { distance(a, _, _) }."), Strings{"2"});
  EXPECT_THAT(failure(fixture, "?(X, Y) :- near(X, Y)."), HasSubstr("54000"));
}

TEST(Recursion, AboveAndBeneathEndlessChases) {
  Fixture fixture(R"(
    leg(a, b, 1). leg(b, c, 2). leg(c, a, 1). leg(a, c, 1). leg(c, d, 1). closed(d). town(a). town(b).
    mayor(X, !M), person(!M) :- town(X).
    parent(X, !P), person(!P) :- person(X).
    offer(a, 0).
    offer(Z, C) :- best(Y, D), leg(Y, Z, W), mayor(Y, M), parent(M, _), [leg+](Z, a), not closed(Z), C = D + W.
    best(Y, D) :- D = min(C) { offer(Y, C) }.
    route(Y, !R), person(!R) :- best(Y, D), D > 0.)");
  EXPECT_EQ(fixture.answers("?(Y, D) :- best(Y, D)."), (Strings{"a|0", "b|1", "c|1"}));
  EXPECT_EQ(fixture.answers("?(Y) :- route(Y, R), parent(R, _)."), (Strings{"b", "c"}));
}

TEST(Recursion, GroupsThatAreInventedKeepTheirIdentity) {
  Fixture fixture(std::string(kDistances) + R"(
    ferry(a, b). road(b, c, 1).
    road(X, !P, 1), road(!P, Y, 2), pier(X, !P) :- ferry(X, Y).)");
  EXPECT_EQ(fixture.answers("?(Y, D) :- distance(a, Y, D)."), (Strings{"b|3", "c|4"}));
  EXPECT_EQ(fixture.answers("?(D) :- pier(a, P), distance(P, c, D)."), Strings{"3"});
}

TEST(Recursion, ChoicesMayLieAboveButNotBelow) {
  Fixture above(std::string(kDistances) + R"(
    road(a, b, 1). road(b, a, 1).
    walk(Y) or ride(Y) :- distance(a, Y, _).
    :- walk(Y), distance(a, Y, D), D > 1.)");
  EXPECT_EQ(above.answers("?(Y) :- ride(Y)."), Strings{"a"});
  Fixture below(std::string(kDistances) + "road(a, b, 1) or road(a, b, 2).");
  EXPECT_THAT(failure(below, "?(D) :- distance(a, b, D)."), HasSubstr("0A000"));
}

}  // namespace
}  // namespace ontology::test
