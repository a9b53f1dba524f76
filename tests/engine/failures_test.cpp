// A computation that fails is an error exactly if the rest of its body matches, however the body is joined.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <random>
#include <set>

#include "support/fixture.hpp"

namespace ontology::test {
namespace {

constexpr int kValues = 4;  // from 0, so that 6 / X is an integer or fails
using Pairs = std::set<std::pair<int, int>>;

struct Instance {
  std::array<Pairs, 3> relations;  // p, q and r

  bool has(int relation, int a, int b) const { return relations.at(relation).contains({a, b}); }
};

/// Nothing where it needs the result of a division by zero.
using Truth = std::optional<bool>;
struct BodyLiteral {
  const char* text;
  Truth (*holds)(const Instance&, int x, int y, int z);
};

// Every body has p(X, Y), q(Y, Z), A = 6 / X and B = 6 / Z.
constexpr std::array<BodyLiteral, 7> kOptionalLiterals{{
    {"r(X, Z)", [](const Instance& i, int x, int, int z) -> Truth { return i.has(2, x, z); }},
    {"not r(Z, X)", [](const Instance& i, int x, int, int z) -> Truth { return !i.has(2, z, x); }},
    {"X * Z + 0 > 0", [](const Instance&, int x, int, int z) -> Truth { return x * z > 0; }},
    {"X + Y != Z * 1", [](const Instance&, int x, int y, int z) -> Truth { return x + y != z; }},
    {"A > 2", [](const Instance&, int x, int, int) { return x == 0 ? Truth() : 6 / x > 2; }},
    {"B / 1 < 6", [](const Instance&, int, int, int z) { return z == 0 ? Truth() : 6 / z < 6; }},
    {"not r(B, Y)",
     [](const Instance& i, int, int y, int z) { return z == 0 ? Truth() : !i.has(2, 6 / z, y); }},
}};

/// Nothing for an error.
std::optional<Strings> expectedAnswers(const Instance& instance, const std::vector<BodyLiteral>& literals) {
  std::set<std::string> answers;
  for (const auto& [x, y] : instance.relations[0]) {
    for (int z = 0; z < kValues; ++z) {
      const auto admits = [&, x = x, y = y](const BodyLiteral& each) {
        return each.holds(instance, x, y, z).value_or(true);
      };
      if (!instance.has(1, y, z) || !std::ranges::all_of(literals, admits)) continue;
      if (x == 0 || z == 0) return std::nullopt;
      answers.insert(std::to_string(6 / x) + "|" + std::to_string(6 / z));
    }
  }
  return Strings(answers.begin(), answers.end());
}

TEST(FailingComputations, FollowTheDefinitionInAnyOrder) {
  std::mt19937 random(1);
  std::array<int, 2> outcomes{};
  for (int round = 0; round < 600; ++round) {
    Instance instance;
    std::string facts;
    for (std::size_t r = 0; r < instance.relations.size(); ++r) {
      for (auto count = 1 + random() % 5; count > 0; --count) {
        const auto [a, b] = *instance.relations[r].emplace(random() % kValues, random() % kValues).first;
        facts += "pqr"[r] + ("(" + std::to_string(a) + ", " + std::to_string(b) + "). ");
      }
    }
    std::vector<BodyLiteral> literals;
    std::ranges::copy_if(kOptionalLiterals, std::back_inserter(literals),
                         [&](const auto&) { return random() % 3 == 0; });
    Strings parts{"p(X, Y)", "q(Y, Z)", "A = 6 / X", "B = 6 / Z"};
    for (const BodyLiteral& literal : literals) parts.emplace_back(literal.text);
    std::ranges::shuffle(parts, random);
    std::string query = "?(A, B) :- ";
    for (const std::string& part : parts) query += part + (&part == &parts.back() ? "." : ", ");

    const std::optional<Strings> expected = expectedAnswers(instance, literals);
    ++outcomes.at(expected.has_value());
    // With a choice, every fact of p is possible, and the rules go to the solver.
    for (const bool chosen : {false, true}) {
      const std::string choice = "in(X, Y) or out(X, Y) :- p(X, Y). :- out(_, _). ";
      std::string asked = query;
      if (chosen) asked.replace(asked.find("p(X, Y)"), 1, "in");
      SCOPED_TRACE(facts + asked);
      Fixture fixture(chosen ? facts + choice : facts);
      Strings answers;
      EXPECT_EQ(sqlstateOf([&] { answers = fixture.answers(asked); }), expected ? "" : "22012");
      EXPECT_EQ(answers, expected.value_or(Strings{}));
    }
  }
  EXPECT_GT(std::ranges::min(outcomes), 100);
}

}  // namespace
}  // namespace ontology::test
