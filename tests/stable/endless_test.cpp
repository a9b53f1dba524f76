// Programs whose models are infinite, in families whose answers follow from a short argument.
#include <gtest/gtest.h>

#include <numeric>

#include "models.hpp"
#include "support/supervised.hpp"

namespace ontology::test {
namespace {

const std::string kLine = "node(n0). first(n0). next(X, !Y), node(!Y) :- node(X).\n";
const std::string kFreeColours = "on(X) :- node(X), not off(X). off(X) :- node(X), not on(X).\n";

std::string numbered(const std::string& name, unsigned number) {
  return name + std::to_string(number);
}

/// `next(X0, X1), ..., next(Xn-1, Xn)`
std::string steps(unsigned length) {
  std::string body = "node(X0)";
  for (unsigned i = 0; i < length; ++i)
    body += ", next(" + numbered("X", i) + ", " + numbered("X", i + 1) + ")";
  return body;
}

bool hasModel(const std::string& rules) {
  return consistent(Fixture(rules).call());
}

// A line has a two-colouring that differs at the distances a and b exactly if both, divided by their greatest
// common divisor, are odd.
TEST(Endless, ColouringsThatDifferAtTwoDistances) {
  Fixture fixture(kLine + kFreeColours);
  for (unsigned a = 1; a <= 5; ++a) {
    for (unsigned b = a + 1; b <= 6; ++b) {
      std::string sameColour;
      for (const unsigned distance : {a, b}) {
        for (const std::string colour : {"on", "off"})
          sameColour += "? :- " + steps(distance) + ", " + colour + "(X0), " + colour +
                        numbered("(X", distance) + ").\n";
      }
      const unsigned divisor = std::gcd(a, b);
      EXPECT_EQ(fixture.holds(sameColour), a / divisor % 2 == 0 || b / divisor % 2 == 0) << a << " " << b;
    }
  }
}

// Each value is the opposite of the one k steps on, so the first k are free and decide the rest.
TEST(Endless, DenialAtADistanceLeavesTheFirstValuesFree) {
  for (unsigned k = 1; k <= 4; ++k) {
    std::string rules = kLine + "p(X0) :- " + steps(k) + numbered(", not p(X", k) + ").\n";
    for (unsigned i = 0; i <= k; ++i)
      rules += numbered("at", i) + " :- first(X0), " + steps(i) + numbered(", p(X", i) + ").\n";
    EXPECT_EQ(countOf(rules), std::to_string(1U << k)) << k;
  }
}

// "Nothing from k steps on is true" has no model: a true one makes a later one true, and none makes all true.
TEST(Endless, TheLiarsWhoSpeakOfAllLaterOnesHaveNoModel) {
  const std::string eventually = "ever(X) :- claim(X). ever(X) :- next(X, Y), ever(Y).\n";
  for (unsigned k = 1; k <= 4; ++k) {
    const std::string claim = "claim(X0) :- " + steps(k) + numbered(", not ever(X", k) + ").\n";
    EXPECT_FALSE(hasModel(kLine + eventually + claim)) << k;
  }
}

// The line counts modulo m, and may be `on` only at the residue r. Modulo n it may be `on` only at 0. It can
// be `on` again and again exactly if the two congruences have a common solution.
TEST(Endless, ARecurringPromiseNeedsARecurringChance) {
  const auto counter = [](const std::string& name, unsigned modulus, unsigned residue) {
    std::string rules = name + "0(X) :- first(X). :- on(X), not " + numbered(name, residue) + "(X).\n";
    for (unsigned i = 0; i < modulus; ++i)
      rules += numbered(name, (i + 1) % modulus) + "(Y) :- next(X, Y), " + numbered(name, i) + "(X).\n";
    return rules;
  };
  const std::string always =
      "ahead(X) :- next(X, Y), on(Y). ahead(X) :- next(X, Y), ahead(Y). :- node(X), not ahead(X).";
  for (const auto& [m, n] : {std::pair(2U, 3U), {4U, 6U}, {3U, 6U}, {5U, 7U}}) {
    for (unsigned r = 0; r < m; ++r) {
      EXPECT_EQ(hasModel(kLine + kFreeColours + counter("a", m, r) + counter("b", n, 0) + always),
                r % std::gcd(m, n) == 0)
          << m << " " << n << " " << r;
    }
  }
}

// A binary counter overflows after 2^bits steps, which is the only proof that it does.
TEST(Endless, AProofMayBeExponentiallyDeep) {
  constexpr unsigned kBits = 5;
  std::string rules = kLine + "carry0(X) :- node(X).\n";
  for (unsigned i = 0; i < kBits; ++i) {
    const std::string bit = numbered("bit", i);
    const std::string carry = numbered("carry", i);
    rules += numbered("carry", i + 1) + "(X) :- " + carry + "(X), " + bit + "(X).\n";
    rules += bit + "(Y) :- next(X, Y), " + bit + "(X), not " + carry + "(X).\n";
    rules += bit + "(Y) :- next(X, Y), " + carry + "(X), not " + bit + "(X).\n";
  }
  rules += "full(X) :- " + numbered("carry", kBits) + "(X). full(X) :- next(X, Y), full(Y).";
  EXPECT_EQ(Fixture(rules).answers("?(X) :- full(X)."), Strings{"n0"});
}

// A fact goes down `depth` levels and comes back up as its own reason.
TEST(Endless, NoFactProvesItselfThroughDescendants) {
  for (unsigned depth = 1; depth <= 4; ++depth) {
    std::string rules =
        kLine + "seed or idle :- first(X). d0(X) :- first(X), seed. d0(X) :- first(X), u0(X).\n";
    for (unsigned i = 0; i < depth; ++i) {
      rules += numbered("d", i + 1) + "(Y) :- next(X, Y), " + numbered("d", i) + "(X).\n";
      rules += numbered("u", i) + "(X) :- next(X, Y), " + numbered("u", i + 1) + "(Y).\n";
    }
    Fixture fixture(rules + numbered("u", depth) + "(X) :- " + numbered("d", depth) + "(X).");
    EXPECT_TRUE(fixture.holds("? :- u0(n0).", Mode::Possible)) << depth;
    EXPECT_FALSE(fixture.holds("? :- u0(n0), not seed.", Mode::Possible)) << depth;
  }
}

TEST(Endless, SiblingsCannotProveEachOther) {
  Fixture fixture(R"(
    node(n0). left(X, !Y), node(!Y) :- node(X). right(X, !Y), node(!Y) :- node(X).
    gift(X) or none(X) :- node(X).
    l(Y) :- left(X, Y), a(X).   b(X) :- left(X, Y), l(Y).
    r(Y) :- right(X, Y), b(X).  a(X) :- right(X, Y), r(Y).
    a(X) :- gift(X).)");
  EXPECT_TRUE(fixture.holds("? :- b(n0).", Mode::Possible));
  EXPECT_FALSE(fixture.holds("? :- b(X), not gift(X).", Mode::Possible));
}

// A tree is proved finite from its leaves. Some branch may end while another never does.
TEST(Endless, EveryBranchHasToKeepItsPromise) {
  const std::string tree = R"(
    node(n0). leaf(X) :- node(X), not fork(X). fork(X) :- node(X), not leaf(X).
    kids(X, !L, !R), node(!L), node(!R) :- fork(X).
    finite(X) :- leaf(X). finite(X) :- kids(X, L, R), finite(L), finite(R).
    ends(X) :- leaf(X). ends(X) :- kids(X, L, R), ends(L). ends(X) :- kids(X, L, R), ends(R).
    :- leaf(n0).)";
  EXPECT_TRUE(hasModel(tree + ":- not finite(n0)."));
  EXPECT_FALSE(hasModel(tree + ":- not finite(n0). :- kids(X, L, R), leaf(R)."));
  EXPECT_TRUE(hasModel(tree + ":- node(X), not ends(X). :- kids(X, L, R), leaf(R)."));
  EXPECT_FALSE(hasModel(tree + ":- node(X), not ends(X). :- leaf(X)."));
}

TEST(Endless, AnswersWithSeveralVariables) {
  Fixture fixture(R"(
    pair(a, b). pair(c, d). firm(c). label(a, 'A'). label(c, 'C').
    link(X, Y, !Z) :- pair(X, Y).
    link(X, Y, !W), after(Z, !W) :- link(X, Y, Z).
    hot(Z) :- link(X, Y, Z), not cold(Z). cold(Z) :- link(X, Y, Z), not hot(Z).
    :- link(X, Y, Z), firm(X), after(Z, W), cold(Z), cold(W).)");
  const std::string pairs = "?(X, Y) :- link(X, U, Z), after(Z, W), link(V, Y, W), hot(W).";
  EXPECT_EQ(fixture.answers(pairs), Strings{"c|d"});
  EXPECT_EQ(fixture.answers(pairs, Mode::Possible), (Strings{"a|b", "c|d"}));
  EXPECT_EQ(fixture.answers("?(N) :- label(X, N), link(X, Y, Z), hot(Z)."), Strings{"C"});
  EXPECT_EQ(fixture.answers("?(X, Y) :- firm(X), pair(U, Y), link(U, Y, Z), not hot(Z).", Mode::Possible),
            (Strings{"c|b", "c|d"}));
}

TEST(Endless, RulesMayNameAndCompareTheConstantsOfABag) {
  Fixture fixture(R"(
    age(ann, 70). age(bob, 30). age(cy, 30).
    line(X, A, !Y) :- age(X, A). line(X, A, !Z) :- line(X, A, Y).
    wise(Y) :- line(X, A, Y), not rash(Y). rash(Y) :- line(X, A, Y), not wise(Y).
    :- line(X, A, Y), A > 60, rash(Y).
    :- line(bob, A, Y), wise(Y).)");
  EXPECT_EQ(fixture.answers("?(X) :- line(X, A, Y), wise(Y)."), Strings{"ann"});
  EXPECT_EQ(fixture.answers("?(X) :- line(X, A, Y), wise(Y).", Mode::Possible), (Strings{"ann", "cy"}));
}

TEST(Endless, ACyclicQueryFindsNoCycleInATree) {
  Fixture fixture(kLine + kFreeColours + "skip(X, Z) :- next(X, Y), next(Y, Z), on(Y), first(X).");
  EXPECT_FALSE(fixture.holds("? :- next(X, Y), next(Y, Z), next(Z, X), on(X).", Mode::Possible));
  EXPECT_TRUE(
      fixture.holds("? :- next(X, Y), next(Y, Z), next(X, U), next(U, Z), on(U), on(Y).", Mode::Possible));
}

TEST(Endless, ConstantsShareTheirBags) {
  Fixture fixture("next(X, !Y), node(!Y) :- node(X). " + kFreeColours);
  MemoryDatabase::Table nodes{"node", {Type::integer()}};
  for (int i = 0; i < 5000; ++i) nodes.rows.push_back({std::to_string(i)});
  fixture.database.add(std::move(nodes));
  Supervisor supervisor;
  const CallScope scope(supervisor, std::size_t{32} << 20);
  EXPECT_FALSE(fixture.holds("? :- next(X, Y), next(Y, Z), next(Z, X), on(X).", Mode::Possible));
  EXPECT_EQ(fixture.answers("?(X) :- next(X, Y), next(Y, Z), on(Z).", Mode::Possible).size(), 5000);
  EXPECT_EQ(
      fixture.answers("?(X, W) :- next(X, Y), next(Y, Z), on(Z), next(U, Z), next(W, U).", Mode::Possible)
          .size(),
      5000);
  EXPECT_EQ(fixture.answers("?(X) :- " + steps(2) + ", on(X2), X = X0, X < 3.", Mode::Possible),
            (Strings{"0", "1", "2"}));
}

TEST(Endless, UnguardedRulesOverConstantsStandBeside) {
  Fixture fixture(R"(
    node(a). node(b). node(c). road(a, b). road(b, c). next(X, !Y), node(!Y) :- node(X).
    safe(X) :- next(X, Y), not safe(Y).
    way(X, Y) :- road(X, Y), safe(Y). way(X, Z) :- way(X, Y), way(Y, Z).
    :- not way(a, c).)");
  EXPECT_EQ(fixture.answers("?(X) :- safe(X)."), (Strings{"b", "c"}));
  EXPECT_EQ(countModels(fixture.call()), "2");
}

// The joins on P are not guarded, but no choice sees P.
TEST(Endless, AStratifiedPartOfAnyDecidedClassStandsBesideFiniteChoices) {
  Fixture fixture(R"(
    owns(a, b). owns(c, d). company(X), company(Y) :- owns(X, Y).
    holder(X, !P), company(!P) :- company(X).
    holder(Y, P) :- owns(X, Y), holder(X, P).
    audit(X) or audit(Y) :- holder(X, P), holder(Y, P), X < Y.)");
  EXPECT_EQ(countModels(fixture.call()), "9");
  EXPECT_TRUE(fixture.holds("? :- holder(a, P), holder(X, P), audit(X), owns(a, X). ? :- audit(a)."));
}

TEST(Endless, RulesThatAreNotTreeLikeAreRefusedByName) {
  Fixture fixture(kLine + kFreeColours +
                  "[far] far(X, Z, !W) :- next(X, Y), on(Y), next(Y, Z). :- far(X, X, W).");
  fixture.settings.searchLimit = 500;
  try {
    consistent(fixture.call());
    FAIL();
  } catch (const Error& error) {
    EXPECT_EQ(error.code(), ErrorCode::LimitExceeded);
    EXPECT_NE(error.detail().find("[far]"), std::string::npos);
  }
}

TEST(Endless, UncoveredNegationIsDecided) {
  Fixture fixture(kLine + kFreeColours);
  fixture.settings.searchLimit = 500;
  EXPECT_FALSE(fixture.holds("? :- on(X), on(Y), not next(X, Y)."));  // all may be off
  EXPECT_EQ(fixture.answers("?(X, Y) :- on(X), on(Y), not next(X, Y).", Mode::Possible), Strings{"n0|n0"});
}

TEST(Endless, ConflictsBelowTheConstantsAreNamed) {
  Fixture colours(kLine + kFreeColours + R"(
    [never_on] :- next(X, Y), on(Y).  [idle] :- first(X), off(X).  [never_off] :- next(X, Y), off(Y).)");
  EXPECT_EQ(violationsOf(colours), (Strings{"never_off:", "never_on:"}));
  Fixture loop(kLine + kFreeColours + "[liar] liar(Y) :- next(X, Y), not liar(Y).");
  EXPECT_EQ(violationsOf(loop), Strings{"liar:"});
}

TEST(Endless, TheGameCanBeCancelledAtAnyPoint) {
  Fixture fixture(kLine + kFreeColours);
  const std::string query =
      "? :- " + steps(3) + ", on(X0), off(X3). ? :- " + steps(2) + ", off(X0), off(X2).";
  for (std::size_t polls = 1;; polls += 1 + polls / 4) {
    CancelAfter supervisor(polls);
    const CallScope scope(supervisor, std::size_t{1} << 30);
    try {
      EXPECT_FALSE(fixture.holds(query));
      return;
    } catch (const CancelAfter::Cancelled&) {
    }
  }
}

}  // namespace
}  // namespace ontology::test
