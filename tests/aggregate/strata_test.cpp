// Aggregates outside recursion, where they meet the other features.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "pg_ontology/aggregate/exact_sum.hpp"
#include "pg_ontology/base/number.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "support/fixture.hpp"

namespace ontology::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

constexpr const char* kFamily = R"(
  person(ann). person(bob). person(cy). parent(ann, bob). parent(ann, cy).
  parent(X, !P), person(!P) :- person(X).
)";
constexpr const char* kParts = R"(
  node(1). node(2). node(3). edge(1, 2).
  part(X, !C) :- node(X).
  C = D :- edge(X, Y), part(X, C), part(Y, D).
)";

std::string failureOf(Fixture& fixture, const std::string& query) {
  return sqlstateOf([&] { fixture.answers(query); });
}

std::string sumOf(const Strings& terms) {
  ExactSum sum;
  for (const std::string& term : terms) sum.add(number::parse(term).value_or(term));
  return sum.total();
}

TEST(ExactSum, NeverRounds) {
  EXPECT_EQ(sumOf({}), "0");
  EXPECT_EQ(sumOf({"0.1", "0.2", "-0.05", "7"}), "7.25");
  EXPECT_EQ(sumOf({"1e30", "1", "-1e30"}), "1");
  EXPECT_EQ(sumOf({"0.000999999999999999999", "9.99999999999999999", "-0.0000000000000000000000001"}),
            "10.0009999999999999899989999");
  EXPECT_EQ(sumOf({"1/3", "1/6", "0.5"}), "1");
  EXPECT_EQ(sumOf(Strings(20, "999999999999999999")), "19999999999999999980");
  EXPECT_EQ(sumOf({"Infinity", "5"}), "Infinity");
  EXPECT_EQ(sumOf({"Infinity", "5", "-Infinity"}), "NaN");
}

TEST(Aggregates, NestAndFeedEachOther) {
  Fixture fixture("p(a, 1). p(a, 2). p(b, 5). k(a). k(b). k(c).");
  EXPECT_EQ(fixture.answers("?(M) :- M = min(N) { k(K), N = count(*) { p(K, _) } }."), Strings{"0"});
  EXPECT_EQ(fixture.answers("?(M) :- M = sum(max(V) { p(K, V) }) { k(K) }."), Strings{"7"});
  EXPECT_EQ(fixture.answers("?(N) :- M = avg(V) { p(_, V) }, N = count(*) { p(_, W), W < M }."),
            Strings{"2"});
  EXPECT_EQ(fixture.answers("?(S) :- S = sum(V * $1) { p(_, V) }.", Mode::Certain, {"3"}), Strings{"24"});
  EXPECT_EQ(fixture.answers("?(S) :- S = sum(V * $1) { p(_, V) }.", Mode::Certain, {"4"}), Strings{"32"});
}

TEST(Aggregates, GiveEachOfManyCountsItsZero) {
  Fixture fixture("k(a). k(b). p(a, 1). p(b, 2).");
  std::string counts;
  for (int v = 0; v < 30; ++v) counts += " + count(*) { p(K, V), V > " + std::to_string(v) + " }";
  EXPECT_EQ(fixture.answers("?(K, N) :- k(K), N = 0" + counts + "."), (Strings{"a|1", "b|2"}));
}

TEST(Aggregates, FailOnlyInTheGroupsThatAreAskedFor) {
  Fixture fixture("p(a, 2). p(b, 0). k(a). share(K, S) :- S = sum(1 / V) { p(K, V) }.");
  EXPECT_EQ(fixture.answers("?(S) :- k(K), share(K, S)."), Strings{"0.5"});
  EXPECT_EQ(failureOf(fixture, "?(S) :- share(_, S)."), "22012");
}

TEST(Aggregates, StayOutOfARecursionThatOnlyReadsThem) {
  Fixture fixture(R"(
    e(1, 2). e(2, 3). e(3, 4). reach(1).
    reach(Y) :- reach(X), e(X, Y), count(*) { e(Z, _), Z > X } >= 1.
    below(X, N) :- e(X, _), N = count(*) { [e*](X, _) }.)");
  EXPECT_EQ(fixture.answers("?(X) :- reach(X)."), (Strings{"1", "2", "3"}));
  EXPECT_EQ(fixture.answers("?(X, N) :- below(X, N)."), (Strings{"1|4", "2|3", "3|2"}));
  EXPECT_EQ(fixture.answers("?(N) :- X = 9, N = count(*) { [e*](X, _) }."), Strings{"1"});
}

TEST(Aggregates, AreRefusedInADefinition) {
  Fixture fixture("p(a).");
  EXPECT_EQ(failureOf(fixture, "define d(@X) { hit :- p(@X), count(*) { p(_) } > 0. } ?(X) :- p(X), d(X)."),
            "0A000");
}

TEST(Aggregates, LookAGroupUp) {
  Fixture fixture("total(I, S) :- S = sum(A) { line(_, I, A) }.");
  MemoryDatabase::Table lines{"line", std::vector(3, Type::integer()), {}, false, {0, 1}};
  for (int l = 0; l < 1000; ++l) lines.rows.push_back({std::to_string(l), std::to_string(l / 2), "3"});
  fixture.database.add(lines);
  EXPECT_EQ(fixture.answers("?(S) :- total(7, S)."), Strings{"6"});
  EXPECT_EQ(fixture.answers("?(S) :- total($1, S).", Mode::Certain, {"8"}), Strings{"6"});
  EXPECT_EQ(fixture.answers("?(S) :- line(5, I, _), total(I, S)."), Strings{"6"});
  EXPECT_LT(fixture.database.rowsDelivered(), 20U);
}

TEST(Aggregates, KeepTheNameOfANull) {
  Fixture fixture;
  fixture.database.add({"line", {Type::integer(), Type::text()}, {{"1", std::nullopt}, {"2", std::nullopt}}});
  EXPECT_EQ(fixture.answers("?(L, N) :- line(L, I), N = count(*) { line(_, I) }."), (Strings{"1|1", "2|1"}));
  EXPECT_EQ(fixture.database.scans(), 1U);
  EXPECT_EQ(fixture.answers("?(N) :- line(2, I), N = count(*) { line(_, I) }."), Strings{"1"});
}

TEST(Aggregates, WarnOfRowsThatRepeat) {
  struct Listener : Supervisor {
    void warning(const std::string& /*message*/, const std::string& /*detail*/,
                 const std::string& /*hint*/) override {
      ++warnings;
    }
    int warnings = 0;
  } listener;
  const CallScope scope(listener, std::size_t{1} << 30);
  Fixture fixture("pay(7).");
  fixture.database.add({"pay", {Type::integer()}, {{"5"}, {"5"}}});
  fixture.database.add({"fee", {Type::integer()}, {{"7"}}});
  fixture.add("fee(7).");
  EXPECT_EQ(fixture.answers("?(M, S) :- M = min(A) { pay(A) }, S = sum(A) { fee(A) }."), Strings{"5|7"});
  EXPECT_EQ(listener.warnings, 0);
  EXPECT_EQ(fixture.answers("?(S) :- S = sum(A) { pay(A) }."), Strings{"12"});
  EXPECT_EQ(listener.warnings, 1);
}

TEST(Aggregates, StandAboveEachMethod) {
  for (const Method method : {Method::Auto, Method::Summaries, Method::Parsimonious, Method::Bounds,
                              Method::Game, Method::Types, Method::Rewriting}) {
    SCOPED_TRACE(static_cast<int>(method));
    Fixture fixture(kFamily);
    fixture.settings.method = method;
    EXPECT_EQ(fixture.answers("?(N) :- N = count(distinct X) { parent(X, P), parent(P, _) }."), Strings{"3"});
    EXPECT_EQ(fixture.answers("?(X, N) :- N = count(distinct P) { parent(X, P) }."),
              (Strings{"ann|2", "bob|0", "cy|0"}));
    EXPECT_EQ(failureOf(fixture, "?(N) :- N = count(*) { parent(ann, _) }."), "0A000");
  }
}

TEST(Aggregates, GroupByInventedValuesWhereTheChaseEnds) {
  Fixture fixture(R"(
    sells(a, 1). sells(a, 2). sells(b, 5). shop(a). shop(b). shop(c).
    till(S, !T) :- shop(S).
    takes(T, V) :- till(S, T), sells(S, V).
    total(T, N) :- till(_, T), N = sum(V) { takes(T, V) }.)");
  EXPECT_EQ(fixture.answers("?(S, N) :- till(S, T), total(T, N)."), (Strings{"a|3", "b|5", "c|0"}));
  EXPECT_EQ(fixture.answers("?(M) :- M = max(N) { total(_, N) }."), Strings{"5"});
  EXPECT_EQ(failureOf(fixture, "?(M) :- M = count(*) { total(_, _) }."), "0A000");
  EXPECT_THAT(fixture.facts(Invented::Include), Contains("total|_|3"));
  EXPECT_THAT(fixture.facts(), testing::Not(Contains(HasSubstr("total"))));

  Fixture endless(kFamily);
  endless.settings.searchLimit = 1000;
  EXPECT_EQ(failureOf(endless, "?(N) :- parent(bob, P), N = count(distinct X) { parent(X, P) }."), "54000");
}

TEST(Aggregates, SeeTheMergedModel) {
  Fixture fixture(kParts);
  fixture.add("others(X, N) :- part(X, C), N = count(*) { part(Y, C), Y != X }.");
  EXPECT_EQ(fixture.answers("?(X, N) :- others(X, N)."), (Strings{"1|1", "2|1", "3|0"}));
  fixture.add("team(X, !T) :- others(X, 1).");
  EXPECT_EQ(failureOf(fixture, "?(X) :- team(X, _)."), "0A000");

  Fixture keyed(
      "Y = Z :- boss(X, Y), boss(X, Z). boss(ann, bob). k(ann). k(cy). n(X, N) :- k(X), N = count(*) { "
      "boss(X, _) }.");
  keyed.database.add({"boss", {Type::text(), Type::text()}, {{"ann", std::nullopt}}});
  EXPECT_EQ(keyed.answers("?(X, N) :- n(X, N)."), (Strings{"ann|1", "cy|0"}));
}

TEST(Aggregates, FeedAnEqualityThatTheyCannotSee) {
  Fixture fixture(R"(
    tag(1, a). tag(2, a). tag(3, b). node(1). node(2). node(3).
    part(X, !C) :- node(X).
    C = D :- part(X, C), part(Y, D), count(*) { tag(X, T), tag(Y, T) } >= 1.)");
  EXPECT_EQ(fixture.answers("?(Y) :- part(1, C), part(Y, C)."), (Strings{"1", "2"}));
  EXPECT_EQ(fixture.answers("?(N) :- part(1, C), N = count(*) { part(_, C) }."), Strings{"2"});
}

TEST(Aggregates, CountAThingOnceForAllItsNames) {
  Fixture fixture("owes(a, 1). owes(z, 2). owes(m, 4). a == z.");
  EXPECT_EQ(fixture.answers("?(N) :- N = count(distinct X) { owes(X, _) }."), Strings{"2"});
  EXPECT_EQ(fixture.answers("?(X, S) :- S = sum(D) { owes(X, D) }."), (Strings{"a|3", "m|4", "z|3"}));
  EXPECT_EQ(fixture.answers("?(M) :- M = max(X) { owes(X, _) }."), (Strings{"a", "z"}));
  fixture.add("X == Y :- owes(X, _), owes(Y, _), count(*) { owes(_, _) } > 2.");
  EXPECT_EQ(failureOf(fixture, "?(X) :- owes(X, 1)."), "0A000");
}

TEST(Aggregates, StandBelowAChoice) {
  Fixture fixture(
      "p(a, 1). p(a, 2). p(b, 1). k(a). k(b). k(c). in(K) or out(K) :- k(K), count(*) { p(K, _) } != 1.");
  EXPECT_EQ(fixture.answers("?(K) :- in(K).", Mode::Possible), (Strings{"a", "c"}));
  EXPECT_EQ(fixture.answers("?(K) :- in(K)."), Strings{});
}

TEST(Aggregates, AreInDoubtWhereAnUndecidedAxiomMayAddFacts) {
  Fixture fixture("p(a). q(b). :- <$undecided>('an axiom'), p(X), q(X).");
  EXPECT_EQ(fixture.answers("?(N) :- N = count(*) { p(_) }."), Strings{"1"});
  fixture.add("q(a). :- count(*) { p(_) } < 2.");
  EXPECT_EQ(failureOf(fixture, "?(N) :- N = count(*) { p(_) }."), "54000");
}

}  // namespace
}  // namespace ontology::test
