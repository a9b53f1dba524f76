// Aggregates that are taken in each stable model.
#include <gtest/gtest.h>

#include <random>

#include "models.hpp"
#include "support/clingo.hpp"
#include "support/random_program.hpp"

namespace ontology::test {
namespace {

const std::string kChoice = "in(X) :- item(X, _), not out(X). out(X) :- item(X, _), not in(X).\n";

std::string items(unsigned count, const std::function<std::int64_t(unsigned)>& weight) {
  std::string facts;
  for (unsigned i = 0; i < count; ++i)
    facts += "item(" + std::to_string(i) + ", " + std::to_string(weight(i)) + "). ";
  return facts;
}

TEST(StableAggregates, EachModelHasItsOwnValue) {
  Fixture fixture("item(a, 0.5). item(b, -2). item(c, 0.5)." + kChoice);
  const auto possible = [&](const std::string& aggregate) {
    return fixture.answers("?(V) :- V = " + aggregate + " { in(X), item(X, W) }.", Mode::Possible);
  };
  EXPECT_EQ(possible("sum(W)"), (Strings{"-1", "-1.5", "-2", "0", "0.5", "1"}));
  EXPECT_EQ(possible("sum(distinct W)"), (Strings{"-1.5", "-2", "0", "0.5"}));
  EXPECT_EQ(possible("count(distinct W)"), (Strings{"0", "1", "2"}));
  EXPECT_EQ(possible("max(X)"), (Strings{"a", "b", "c"}));
  EXPECT_EQ(possible("avg(W * 12)"), (Strings{"-24", "-4", "-9", "6"}));
  EXPECT_EQ(fixture.answers("? :- sum(W) { in(X), item(X, W) } <= 1."), Strings{""});
  EXPECT_EQ(fixture.answers("? :- min(W) { in(X), item(X, W) } <= 1."), Strings{});
}

TEST(StableAggregates, AnInputFailsOnlyIfSomeModelHasIt) {
  Fixture fixture("item(a, 0). item(b, 2)." + kChoice);
  const std::string query = "?(V) :- V = sum(4 / W) { in(X), item(X, W) }.";
  EXPECT_EQ(sqlstateOf([&] { fixture.answers(query); }), "22012");
  fixture.add(":- in(a).");
  EXPECT_EQ(fixture.answers(query, Mode::Possible), (Strings{"0", "2"}));
}

TEST(StableAggregates, ViolationsNameTheConstraintsThatConflict) {
  Fixture fixture(items(4, [](unsigned i) { return i; }) + kChoice + R"(
    [two] :- count(*) { in(_) } > 2.  [heavy] :- sum(W) { in(X), item(X, W) } < 6.  [idle] :- in(0), in(1).)");
  EXPECT_EQ(violationsOf(fixture), (Strings{"heavy:", "two:"}));
}

TEST(StableAggregates, AGroupMayBeInvented) {
  Fixture fixture(
      "item(a, 1). item(b, 2). shelf(s). box(S, !B) :- shelf(S). holds(B, X) :- box(_, B), in(X)." + kChoice);
  EXPECT_EQ(fixture.answers("?(S, N) :- box(S, B), N = count(*) { holds(B, _) }.", Mode::Possible),
            (Strings{"s|0", "s|1", "s|2"}));
  EXPECT_EQ(sqlstateOf([&] { fixture.answers("?(N) :- N = count(*) { holds(_, _) }."); }), "0A000");
}

TEST(StableAggregates, ARecursionThroughOneIsRefused) {
  Fixture fixture("item(a, 1)." + kChoice + "big(X) :- in(X). big(z) :- count(*) { big(_) } >= 1.");
  EXPECT_EQ(sqlstateOf([&] { fixture.answers("?(X) :- big(X)."); }), "0A000");
}

TEST(StableAggregates, AThresholdNeedsNoListOfTheSums) {
  constexpr unsigned kItems = 120;
  const auto weight = [](unsigned i) { return 1000 + std::int64_t{i} * i * 37 + i; };
  std::int64_t total = 0;
  for (unsigned i = 0; i < kItems; ++i) total += weight(i);
  // What is left out may weigh as much as item 117, so only the two heavier ones are certain.
  Fixture fixture(items(kItems, weight) + kChoice + "need(" + std::to_string(total - weight(117)) +
                  "). :- need(N), sum(W) { in(X), item(X, W) } < N.");
  EXPECT_EQ(fixture.answers("?(X) :- in(X)."), (Strings{"118", "119"}));
  EXPECT_EQ(sqlstateOf([&] { fixture.answers("?(S) :- S = sum(W) { in(X), item(X, W) }."); }), "54000");
}

TEST(StableAggregates, GroupsAreCountedApart) {
  // Two of the five items of each of 40 groups.
  EXPECT_EQ(countOf(items(200, [](unsigned i) { return i / 5; }) + kChoice +
                    ":- item(_, G), count(*) { in(X), item(X, G) } != 2."),
            "1" + std::string(40, '0'));
}

/// The same random program in both languages. In clingo a tuple is a match, and the minimum of nothing is
/// #sup.
class TwinPrograms {
 public:
  explicit TwinPrograms(unsigned seed) : random_(seed) {
    for (unsigned i = 0, count = 3 + below(4); i < count; ++i) {
      both("item(" + std::to_string(i) + ", g" + std::to_string(below(2)) + ", " + number(-3, 9) + ").");
      if (below(5) == 0) both("in(" + std::to_string(i) + ").");
    }
    both("cap(g0, " + number(-1, 6) + "). cap(g1, " + number(0, 4) + "). cap(g2, " + number(0, 1) + ").");
    both("in(X) :- item(X, _, _), not out(X). out(X) :- item(X, _, _), not in(X).");
    both("in(Y) :- in(X), item(X, G, _), item(Y, G, " + number(0, 4) + ").");
    for (unsigned k = 0, count = 1 + below(3); k < count; ++k) addRule("p" + std::to_string(k));
    asp += "#show row(item, X, G, W) : item(X, G, W). #show row(cap, G, C) : cap(G, C).\n";
    for (const std::string name : {"in", "out", "p0", "p1", "p2"})
      asp += "#show row(" + name + ", X) : " + name + "(X).\n";
  }

  std::string native;
  std::string asp;

 private:
  unsigned below(unsigned end) { return random_() % end; }
  std::string number(int low, int high) {
    return std::to_string(low + static_cast<int>(below(high - low + 1)));
  }
  std::string pick(const Strings& choices) { return choices[below(choices.size())]; }
  void both(const std::string& text) {
    native += text + "\n";
    asp += text + "\n";
  }

  void addRule(const std::string& predicate) {
    const std::string function = pick({"count", "sum", "sum", "min", "max"});
    const bool distinct = below(4) == 0;
    const bool grouped = below(3) > 0;
    const unsigned form = below(4);
    const bool ranges = grouped && form > 1 && below(2) == 0;
    const std::string inner = pick(sources_) + (grouped ? ", item(X, G, W)" : ", item(X, H, W)");
    const std::string argument = pick({"W", "W", "W * 7 - X", "X"});
    const std::string test = pick({"<", "<=", ">", ">=", "=", "!="}) + " " +
                             (grouped && !ranges && below(2) == 0 ? pick({"C", "C + 1"}) : number(-2, 7));
    const std::string head = form == 0 ? "" : predicate + (form == 1 ? "(V)" : grouped ? "(G)" : "(1)");
    const std::string start = head + " :- " + (grouped && !ranges ? "cap(G, C), " : "");
    const std::string end = form == 1 ? ".\n" : ", V " + test + ".\n";
    native +=
        start + "V = " + function + (distinct ? "(distinct " : "(") + argument + ") { " + inner + " }" + end;
    const bool needsMatch = ranges || function[0] == 'm';
    asp += start + (ranges ? "cap(G, _), " : "") + (needsMatch ? "#count { X : " + inner + " } > 0, " : "") +
           "V = #" + function + " { " + argument + (distinct ? "" : ", X") + " : " + inner + " }" + end;
    if (form == 1) sources_.insert(sources_.end(), {predicate + "(X)", "not " + predicate + "(X)"});
  }

  std::mt19937 random_;
  Strings sources_{"in(X)", "out(X)", "not in(X)"};
};

TEST(StableAggregates, RandomProgramsAgreeWithClingo) {
  unsigned withModels = 0;
  const unsigned cases = randomCases(80);
  for (unsigned seed = 0; seed < cases && !HasFailure(); ++seed) {
    const TwinPrograms twins(seed);
    SCOPED_TRACE(twins.native);
    const ClingoModels oracle = clingoOwnModels(twins.asp);
    ASSERT_TRUE(oracle.finished);
    const std::vector<Strings>& expected = oracle.models;
    Fixture fixture(twins.native);
    ASSERT_EQ(modelsOf(fixture), expected);
    EXPECT_EQ(countModels(fixture.call()), std::to_string(expected.size()));
    EXPECT_EQ(violations(fixture.call()).empty(), !expected.empty());
    if (expected.empty()) continue;
    ++withModels;
    const std::string asked = twins.native.find("p0(") == std::string::npos ? "in" : "p0";
    std::map<std::string, std::size_t> occurrences;
    for (const Strings& model : expected) {
      for (const std::string& fact : model) {
        if (fact.starts_with(asked + "|")) ++occurrences[fact.substr(asked.size() + 1)];
      }
    }
    Strings certain;
    Strings possible;
    for (const auto& [value, models] : occurrences) {
      possible.push_back(value);
      if (models == expected.size()) certain.push_back(value);
    }
    EXPECT_EQ(fixture.answers("?(X) :- " + asked + "(X).", Mode::Certain), certain);
    EXPECT_EQ(fixture.answers("?(X) :- " + asked + "(X).", Mode::Possible), possible);
  }
  EXPECT_GE(withModels, cases / 2);
}

}  // namespace
}  // namespace ontology::test
