// The syntax of calls, casts, patterns and aggregates.
#include "parsing.hpp"
#include "pg_ontology/language/limits.hpp"

namespace ontology::test {
namespace {

TEST(CallSyntax, PrintsAsItWasWritten) {
  for (const char* text : {
           "a(E) :- b(R), E = lower(btrim(R)), lower(R) != upper(R), now() > R, <geo.near>(R, 1 + 2) = true.",
           "a(E) :- b(R), E = (R || x)::numeric(10,2)[]::double precision + $1::<shop.size[]>.",
           "a(R) :- b(R), R::timestamp(3) with time zone < '1 day'::interval day to second.",
           "a(R) :- b(R), R like a, R not like b, c ilike R, f(R) not ilike R.",
           "a(R) :- b(R), R ~ a, R !~ a, R ~* a, R !~* a.",
           "a(N) :- like(like, ilike), count(distinct, N), distinct, not like(N, N), like like like.",
           "a(N) :- N = f(distinct, distinct) + f((distinct - 1)) + distinct(distinct).",
           "total(I, S) :- S = sum(A) { line(_, I, A) }.",
           "?(I) :- invoice(I), 1 + count(*) { [p+](I, X), not q(X), X > 1 } >= 3.",
           "?(T) :- T = string_agg(distinct upper(X), '-') { p(X) }::text.",
           "?(X, N) :- N = count(*) { r(Y), max(Z) { p(X, Y, Z) } > 1 }.",
           "?(N, M) :- N = count(*) { p(A) }, M = avg(A) { q(A) }.",
       }) {
    EXPECT_EQ(reprint(text), text);
  }
}

TEST(CallSyntax, FoldsNamesAsSqlDoes) {
  EXPECT_EQ(reprint("?(X) :- X = COUNT(*) { p(Y), Lower(Y) = <\"Odd\">(Y)::NUMERIC( 5 , -1 ) [3] }."),
            "?(X) :- X = count(*) { p(Y), lower(Y) = <\"Odd\">(Y)::numeric(5,-1)[] }.");
}

TEST(CallSyntax, CastsBindTightestAndAreNoPrefixes) {
  EXPECT_EQ(reprint("@prefix X: <u:>. X::- p(X), Y = -X::int*X-X::int.q(X:a)."),
            "<u:>() :- p(X), Y = (0 - X::int) * X - X::int.\nq('u:a').");
}

TEST(CallSyntax, RefusesMistakes) {
  expectRefused(Format::Native,
                {
                    {"p(X) :- q(f(X)).", "expected \",\" or \")\" but found \"(\""},
                    {"p(X) :- q(X), not f(X) = 1.", "expected an atom after \"not\""},
                    {"p(X) :- q(X), X = 1::.", "expected a type"},
                    {"p(X) :- X = count(*).", "expected \"{\""},
                    {"p(X) :- q(Y), X = f(distinct Y).", "expected \"{\""},
                    {"p(X) :- X = count() { q(_) }.", "needs an argument or *"},
                    {"p(X) :- X = count(*) { }.", "expected an atom or a comparison"},
                    {"p(X) :- X = count(*) { q(_). }.", "expected \",\" or \"}\""},
                    {"define d(@A) { hit :- count(*) { q(@A) } > 1. }", "an aggregate cannot stand"},
                });
}

TEST(CallSyntax, RefusesWhatIsUnsafe) {
  expectRefused(Format::Native,
                {
                    {"p(X) :- X like 'a'.", "\"X\" in a comparison is not bound"},
                    {"p(X) :- q(Y), Y = lower(X).", "\"X\" in a comparison is not bound"},
                    {"p(X) :- X = f(_).", "cannot stand in a comparison"},
                    {"p(A) :- count(*) { q(B), B > A } > 1.", "\"A\" in a comparison is not bound"},
                    {"p(S) :- S = sum(A) { q(A), S > A }.", "\"S\" in a comparison is not bound"},
                    {"p(S) :- S = sum(B) { q(_) }.", "\"B\" in an aggregate is not bound"},
                    {"p(S) :- S = sum(A) { q(A) }, count(*) { not q(A) } > 0.", "occurs only under \"not\""},
                    {"p(!X) :- count(*) { q(X) } > 1.", "also occurs in the body"},
                    {"p(S) :- S = count(*) { q(!X) }.", "cannot stand in a body"},
                });
}

TEST(CallSyntax, HasLimits) {
  const std::size_t deep = limits::kNesting + 1;
  const std::string half = "count(*) { " + repeated("q, ", limits::kBodyLength / 2) + "q } > 0";
  expectRefused(Format::Native,
                {
                    {"p(X) :- X = " + repeated("f(", 100000), "levels of nesting"},
                    {"p(X) :- X = 1" + repeated("::int", deep) + ".", "levels of nesting"},
                    {"p :- " + repeated("count(*) { ", 100000), "levels of nesting"},
                    {"p(X) :- X = f(" + repeated("1, ", limits::kArity) + "1).", "arguments"},
                    {"p :- " + half + ", " + half + ".", "in a body"},
                    {"p(X) :- X = " + repeated("f", limits::kNameBytes + 1) + "().", "bytes in a name"},
                },
                ErrorCode::LimitExceeded);
}

}  // namespace
}  // namespace ontology::test
