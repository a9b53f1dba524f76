// Tests on distant values in chases that do not end. Each expected value is argued from the shape of the
// model.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "pg_ontology/base/error.hpp"
#include "pg_ontology/reasoner/models.hpp"
#include "support/fixture.hpp"

namespace ontology::test {
namespace {

using testing::HasSubstr;
using testing::Not;

constexpr const char* kLine = "stop(a). next(X, !Y), stop(!Y) :- stop(X).";
constexpr const char* kFork = "next(X, !Y), stop(!Y) :- next(_, X).";
constexpr const char* kPaint = "red(X) :- stop(X), not blue(X). blue(X) :- stop(X), not red(X).";

Fixture withoutSearch(std::initializer_list<const char*> texts) {
  Fixture fixture;
  for (const char* text : texts) fixture.add(text);
  fixture.settings.searchLimit = 0;
  return fixture;
}

TEST(Placement, OnlyAForkHasTwoSuccessors) {
  const std::string query = "? :- next(P, X), next(P, Y), X != Y.";
  EXPECT_FALSE(withoutSearch({kLine}).holds(query));
  EXPECT_TRUE(withoutSearch({kLine, kFork}).holds(query));
}

TEST(Placement, ALineIsOrderedByItsPaths) {
  const std::string query = "? :- stop(X), stop(Y), X != Y, not [next+](X, Y), not [next+](Y, X).";
  EXPECT_FALSE(withoutSearch({kLine}).holds(query));
  EXPECT_TRUE(withoutSearch({kLine, kFork}).holds(query));
  EXPECT_TRUE(withoutSearch({kLine, "stop(b)."}).holds(query));
}

TEST(Placement, SomeColourIsTakenTwice) {
  Fixture fixture = withoutSearch({kLine, kPaint});
  const std::string reds = "? :- red(X), red(Y), X != Y.";
  EXPECT_FALSE(fixture.holds(reds));
  EXPECT_TRUE(fixture.holds(reds, Mode::Possible));
  EXPECT_TRUE(fixture.holds(reds + "? :- blue(X), blue(Y), X != Y."));
}

TEST(Placement, AConstraintAllowsOneRedStopAnywhere) {
  Fixture fixture = withoutSearch({kLine, kPaint, "stop(b). :- red(X), red(Y), X != Y."});
  EXPECT_EQ(fixture.answers("?(A) :- [next+](A, X), red(X).", Mode::Possible), (Strings{"a", "b"}));
  EXPECT_FALSE(fixture.holds("? :- [next+](a, X), red(X), [next+](b, Y), red(Y).", Mode::Possible));
  EXPECT_EQ(countModels(fixture.call()), "3");  // a, b or neither is red
}

// If each red stop has a red one after it, there are endlessly many or none. No finite part shows that.
TEST(Placement, AHeadMayHaveAnInventedValue) {
  Fixture fixture = withoutSearch({kLine, kPaint, R"(red(a).
      followed(X) :- red(X), red(Y), X != Y, not [next+](Y, X).
      :- red(X), not followed(X).)"});
  EXPECT_TRUE(fixture.holds("? :- red(X), red(Y), red(Z), X != Y, Y != Z, X != Z."));
  EXPECT_FALSE(fixture.holds("? :- next(X, Y), red(X), red(Y)."));
}

TEST(Placement, PathsMayFormACycleUnderChoices) {
  Fixture fixture = withoutSearch({kLine, "next(Y, X) or closed(X) :- next(X, Y), stop(X)."});
  EXPECT_FALSE(fixture.holds("? :- [next+](X, X)."));
  EXPECT_TRUE(fixture.holds("? :- [next+](X, X). ? :- closed(X)."));
}

TEST(Placement, APathMayPassThroughAConstantOfTheRules) {
  Fixture fixture = withoutSearch({kLine, "stop(b). owner(X, city) :- next(_, X)."});
  EXPECT_FALSE(fixture.holds("? :- next(_, X), next(_, Y), not [owner / ^owner](X, Y)."));
  EXPECT_TRUE(fixture.holds("? :- stop(X), next(_, Y), not [owner / ^owner](X, Y)."));
}

TEST(Placement, OneModelIsDecidedAsSeveralAre) {
  for (const Method method : {Method::Auto, Method::Game}) {
    Fixture fixture = withoutSearch({kLine, kFork});
    fixture.settings.method = method;
    EXPECT_TRUE(fixture.holds("? :- next(P, X), next(P, Y), X != Y, not [next+](X, Y)."));
    EXPECT_FALSE(fixture.holds("? :- next(P, X), next(Q, X), P != Q."));
  }
}

Error refusalOf(Fixture fixture, const std::string& query) {
  try {
    fixture.holds(query);
  } catch (const Error& error) {
    return error;
  }
  return {ErrorCode::Internal, "no refusal"};
}

TEST(Refusal, NamesTheQuestionIfTheRulesAreInADecidedClass) {
  const Error error = refusalOf(withoutSearch({kLine, kFork}), R"(
      level(X, X) :- stop(X). level(X, Y) :- level(P, Q), next(P, X), next(Q, Y).
      ? :- level(X, Y), next(X, Y).)");
  EXPECT_THAT(error.what(), HasSubstr("the rules are guarded, but this question is not decided"));
  EXPECT_THAT(error.detail(), HasSubstr("level(X, Y) :- level(P, Q)"));
  EXPECT_THAT(error.detail(), Not(HasSubstr("Not guarded")));
}

TEST(Refusal, NamesTheRuleThatHasNoGuardUnderChoices) {
  const Error error =
      refusalOf(withoutSearch({"stop(a). kind(k). next(X, !Y), stop(!Y) :- stop(X), kind(K).", kPaint}),
                "? :- red(X), red(Y), X != Y.");
  EXPECT_EQ(error.code(), ErrorCode::LimitExceeded);
  EXPECT_THAT(error.detail(), HasSubstr("X != Y"));
  EXPECT_THAT(error.detail(), HasSubstr("kind(K)"));
}

}  // namespace
}  // namespace ontology::test
