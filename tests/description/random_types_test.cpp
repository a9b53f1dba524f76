// Random rules with the shapes of a description logic, and queries of any shape, against the other methods.
#include <gtest/gtest.h>

#include <map>
#include <random>

#include "support/fixture.hpp"
#include "support/random_program.hpp"

namespace ontology::test {
namespace {

// In a template, A is a class, R a role that may be read backwards, T a role that may be complex, K a
// constant and V a variable. All occurrences of S are the same role.
const Strings kHorn{"A(X) :- A(X).",
                    "A(X) :- A(X), A(X).",
                    "R(X,!Y), A(!Y) :- A(X).",
                    "R(X,!Y), A(!Y) :- A(X).",
                    "R(X,!Y), R(!Y,!Z), A(!Z) :- A(X).",
                    "R(X,!Y), R(X,!Y) :- A(X).",
                    "A(X) :- R(X,Y), A(Y).",
                    "A(X) :- T(X,Y), A(Y).",
                    "A(Y) :- A(X), R(X,Y).",
                    "R(X,Y) :- R(X,Y).",
                    "T(X,Y) :- R(X,Y).",
                    "t(X,Z) :- t(X,Y), t(Y,Z).",
                    "T(X,Z) :- R(X,Y), R(Y,Z).",
                    "R(X,X) :- A(X).",
                    "A(X) :- R(X,X).",
                    "R(X,K) :- A(X).",
                    "A(X) :- R(X,K).",
                    "A(X) :- R(X,Y), R(Y,Z), R(Z,X).",
                    ":- A(X), R(X,Y), A(Y), A(Y)."};
const Strings kEqualities{"Y = Z :- S(X,Y), S(X,Z).", "Y = Z :- A(X), S(X,Y), b(Y), S(X,Z), b(Z).",
                          "Y == Z :- S(X,Y), S(X,Z).", "X = K :- A(X), A(X).", "K == K."};
const Strings kDisjunctive{"A(X) or A(X) :- A(X).", "A(X) or A(X) :- R(X,Y).",
                           "A(X) or A(Y) :- A(X), R(X,Y).", ":- A(X), A(X)."};
const Strings kFacts{"A(K).", "A(K).", "R(K,K).", "R(K,!Y), A(!Y)."};
const Strings kQueryAtoms{"A(V)", "R(V,V)", "R(V,V)", "T(V,V)", "R(V,K)"};

class Writer {
 public:
  explicit Writer(unsigned seed) : random_(seed) {}

  std::string statements(const Strings& templates, unsigned count, const char* separator = "\n") {
    std::string text;
    for (unsigned k = 0; k < count; ++k) text += separator + fill(templates[random_() % templates.size()]);
    return text;
  }

  std::string query() {
    const std::string body = fill("R(X,Y)") + statements(kQueryAtoms, random_() % 4, ", ") + ".";
    return Strings{"? :- ", "?(X) :- ", "?(X) :- ", "?(X, Y) :- "}[random_() % 4] + body;
  }

 private:
  char anyOf(std::string_view letters) { return letters[random_() % letters.size()]; }

  std::string fill(const std::string& pattern) {
    const std::map<char, std::string_view> letters{{'A', "abcd"}, {'K', "kmn"}, {'V', "XYYZZW"}};
    std::string text;
    for (const char c : pattern) text += letters.contains(c) ? anyOf(letters.at(c)) : c;
    const std::pair<char, bool> same{anyOf("rs"), random_() % 3 == 0};
    for (std::size_t at = 0; (at = text.find_first_of("RST", at)) != std::string::npos; ++at) {
      const auto [role, backwards] =
          text[at] == 'S' ? same : std::pair(text[at] == 'T' ? 't' : anyOf("rs"), random_() % 3 == 0);
      text[at] = role;
      const std::size_t comma = text.find(',', at);
      const std::size_t end = text.find(')', at);
      if (backwards) {
        text.replace(at + 2, end - at - 2,
                     text.substr(comma + 1, end - comma - 1) + "," + text.substr(at + 2, comma - at - 2));
      }
    }
    return text;
  }

  std::mt19937 random_;
};

void compareWithOtherMethods(unsigned equalities, unsigned choices) {
  const unsigned cases = randomCases(60);
  unsigned compared = 0;
  for (unsigned seed = 0; seed < cases; ++seed) {
    Writer writer(seed);
    std::string text = "a(z). b(z). c(z). d(z). r(y, x). s(w, v). t(y, x)." + writer.statements(kFacts, 4);
    text += writer.statements(kHorn, 6);
    text += writer.statements(kEqualities, equalities);
    text += writer.statements(kDisjunctive, choices);
    Fixture fixture(text);
    for (int k = 0; k < 3; ++k) {
      const std::string query = writer.query();
      fixture.settings.method = Method::Types;
      const std::optional<Strings> found = fixture.attempt(query);
      std::optional<Strings> expected;
      for (const Method method : {Method::Summaries, Method::Bounds}) {
        fixture.settings.method = method;
        if (found && !expected) expected = fixture.attempt(query);
      }
      if (!expected) continue;
      ++compared;
      ASSERT_EQ(found, expected) << "seed " << seed << "\n" << text << "\n" << query;
    }
  }
  EXPECT_GT(compared, cases);
}

TEST(RandomTypes, AgreeOnHornRules) {
  compareWithOtherMethods(0, 0);
}

TEST(RandomTypes, AgreeWithEqualities) {
  compareWithOtherMethods(1, 0);
}

TEST(RandomTypes, AgreeWithChoices) {
  compareWithOtherMethods(0, 2);
}

TEST(RandomTypes, AgreeWithBoth) {
  compareWithOtherMethods(1, 2);
}

}  // namespace
}  // namespace ontology::test
