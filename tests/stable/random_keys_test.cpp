// Seeded guarded programs with a key and choices between conjunctions, against clingo.
#include <gtest/gtest.h>

#include "models.hpp"
#include "support/clingo.hpp"
#include "support/random_program.hpp"
#include "support/random_sample.hpp"

namespace ontology::test {
namespace {

/// The first argument of `k` is its key. The reference has no equality, and spells out the paper's chase: a
/// rule asks for a key, and one value is invented for each key that no other fact has.
class KeyedProgram {
 public:
  explicit KeyedProgram(unsigned seed) : dice_(seed) {
    both("u(a). v(b). e(a, b). e(c, c).");
    for (const std::string fact : {"(a, b).", "(b, b)."}) {
      if (dice_.chance(50)) write("k" + fact, "<$own>" + fact);
    }
    for (int rules = 3 + dice_.below(3); rules > 0; --rules) addRule();
    if (dice_.chance(30)) both(":- " + body() + ".");
    write("Y = Z :- k(X, Y), k(X, Z).",
          "k(X, Y), <$taken>(X) :- <$own>(X, Y). k(X, !Y) :- <$asked>(X), not <$taken>(X).");
    query = dice_.pick(Strings{"?(X)", "?(Y)", "?"}) + " :- " + body() +
            dice_.pick(Strings{"", "", ", X != Y", ", k(X, Z), u(Z)", ", k(X, Z), Y != Z"}) + ".";
  }

  std::string text = "f(X, Y) :- f(X, Y). w(X) :- w(X).";
  std::string reference = text;
  std::string query;

 private:
  void write(const std::string& own, const std::string& spelled) {
    text += " " + own;
    reference += " " + spelled;
  }
  void both(const std::string& same) { write(same, same); }

  std::string unary(const Strings& terms) {
    return dice_.pick(Strings{"u(", "v(", "w("}) + dice_.pick(terms) + ")";
  }

  std::string body() {
    std::string literals = dice_.pick(Strings{"k(X, Y)", "k(X, Y)", "e(X, Y)", "e(Y, X)", "f(X, Y)"});
    if (dice_.chance(30)) literals += ", " + unary({"X", "Y"});
    if (dice_.chance(35)) literals += ", not " + unary({"X", "X", "Y"});
    return literals;
  }

  void addRule() {
    const bool chooses = dice_.chance(45);
    if (chooses) {
      both("(");
      addConjunction();
      both(") or (");
    }
    addConjunction();
    both((chooses ? ") :- " : ":- ") + body() + ".");
  }

  void addConjunction() {
    addHeadAtom();
    if (!dice_.chance(40)) return;
    both(",");
    addHeadAtom();
  }

  void addHeadAtom() {
    const std::string given = dice_.pick(Strings{"X", "Y"});
    const std::string fresh = "!N" + std::to_string(++invented_);
    const int kind = dice_.below(10);
    if (kind < 2) return write("k(" + given + ", " + fresh + ")", "<$asked>(" + given + ")");
    if (kind < 3) return write("k(" + fresh + ", " + given + ")", "<$own>(" + fresh + ", " + given + ")");
    if (kind < 5)
      return both("f(" + dice_.pick(Strings{fresh + ", " + given, given + ", " + fresh, "X, Y"}) + ")");
    both(unary({given}));
  }

  sampling::Dice dice_;
  int invented_ = 0;
};

bool hasNonConflictingKey(Fixture& fixture) {
  return std::ranges::any_of(classify(fixture.call()), [](const Membership& each) {
    return nameOf(each.ruleClass) == "strongly_non_conflicting" && !each.breach;
  });
}

TEST(RandomKeys, AgreeWithClingoOnThePapersChase) {
  const ClingoOptions cut{.maxDepth = 3, .maxSeconds = 1};
  const unsigned cases = randomCases(150);
  unsigned compared = 0;
  for (unsigned seed = 0; seed < cases; ++seed) {
    const KeyedProgram program(seed);
    SCOPED_TRACE(program.text + " " + program.query);
    Fixture fixture(program.text);
    if (!hasNonConflictingKey(fixture)) continue;
    const ClingoResult expected = clingo(program.reference, program.query, cut);
    if (!expected.finished) continue;
    ++compared;
    if (seed % 3 == 0 && !program.query.ends_with("Y != Z.")) fixture.settings.method = Method::Game;
    ASSERT_EQ(consistent(fixture.call()), expected.consistent);
    if (!expected.consistent) continue;
    EXPECT_EQ(fixture.answers(program.query, Mode::Certain), expected.certain);
    EXPECT_EQ(fixture.answers(program.query, Mode::Possible), expected.possible);
    if (const ClingoModels models = clingoModels(program.reference, cut, 300); models.finished) {
      EXPECT_EQ(modelsOf(fixture), models.models);
      EXPECT_EQ(countModels(fixture.call()), std::to_string(models.models.size()));
    }
  }
  EXPECT_GT(compared, cases / 5);
}

}  // namespace
}  // namespace ontology::test
