#include "parsing.hpp"
#include "pg_ontology/language/limits.hpp"
#include "support/supervised.hpp"

namespace ontology::test {
namespace {

ast::Rule onlyRule(std::string_view text) {
  return std::get<ast::Rule>(parse(text).at(0).content);
}

TEST(Native, PrintsEachKindOfStatementAsItWasWritten) {
  for (const char* text : {
           "name(ann, 'Ann O''Neil', -1.50, 2e-3).",
           "[has parent] parent(X, !P), person(!P) :- person(X).",
           "r(!Y, !Z).",
           "orphan(X) :- person(X), not guardian(X, _).",
           "adult(X, Y) :- age(X, A), A >= 18, Y = A - 18.",
           ":- ceo(X), junior(X).",
           ":- not ends(a).",
           "Y = Z, U = a :- boss(X, Y, U), boss(X, Z, _U).",
           "p(X), X = Y :- q(X, Y).",
           "cat(X) or dog(X) or wild :- pet(X).",
           "[how] (parcel(X, !P), heavy(!P)) or collected(X) or (lost(X), late) :- order(X).",
           "define chain(@A, @B) { u(@A). u(Z) :- u(Y), signs(Y, Z), not revoked(Z). hit :- u(@B). }",
           "?(X, a, $2) :- person(X), [(parent | ^child)+ / knows](X, $1), not [likes*](X, _).",
           "? :- gaps, Open(), not loop.",
           "p(Z) :- q(X), Z = Y * 2, X + 1 = Y.",
           "größe(Ölfeld, 李, ärger) :- Страна(Ölfeld).",
       }) {
    EXPECT_EQ(reprint(text), text);
  }
}

TEST(Native, DropsTheParenthesesThatAHeadDoesNotNeed) {
  EXPECT_EQ(reprint("(a) or(b,c)or (d)."), "a or (b, c) or d.");
}

TEST(Native, TakesKeywordsAsPredicatesOfADisjunct) {
  EXPECT_EQ(reprint("define or (or, not)."), "define() or (or(), not()).");
  EXPECT_EQ(reprint("not or (not, define)."), "not() or (not(), define()).");
  EXPECT_EQ(reprint("define or(@A) { hit :- p(@A). }"), "define or(@A) { hit :- p(@A). }");
}

TEST(Native, RefusesBadDisjuncts) {
  expectRefused(Format::Native, {{"a or b, c.", "without parentheses"},
                                 {"(a, b) or c, d.", "without parentheses"},
                                 {"(a, b), c.", "expected \"or\""},
                                 {"[knows+](ann, bob).", "expected \"or\""},
                                 {"(a or b), c.", "inside parentheses"},
                                 {"(a; b) or c.", "cannot join"},
                                 {"(a, b) | c.", "cannot join"},
                                 {"a, (b, c).", "found \"(\""},
                                 {"((a, b), c) or d.", "found \"(\""},
                                 {"() or a.", "found \")\""},
                                 {"(a, b :- c.", "found \":-\""},
                                 {"(a, not b) or c.", "in a head"},
                                 {"(a, X = Y) or c :- p(X, Y).", "cannot join an equality"},
                                 {"(a, p(X)) or c.", "does not occur in the body"},
                                 {"define d(@A) { (hit, u(@A)) or hit. }", "\"or\" cannot stand"}});
}

TEST(Native, TellsTheKindsOfTermsApart) {
  using Kind = ast::Term::Kind;
  const ast::Rule rule = onlyRule("h :- p(X, _, _x, $12, ann, 'X', \"a\"\"b\", <a b>, -1, Élan, élan, 李).");
  std::vector<std::pair<Kind, std::string>> terms;
  for (const ast::Term& term : rule.body.positive[0].terms) terms.emplace_back(term.kind, term.text);
  const decltype(terms) expected = {{Kind::Variable, "X"},    {Kind::Anonymous, ""}, {Kind::Variable, "_x"},
                                    {Kind::Parameter, "12"},  {Kind::Text, "ann"},   {Kind::Text, "X"},
                                    {Kind::Text, "a\"b"},     {Kind::Text, "a b"},   {Kind::Number, "-1"},
                                    {Kind::Variable, "Élan"}, {Kind::Text, "élan"},  {Kind::Text, "李"}};
  EXPECT_EQ(terms, expected);
}

TEST(Native, OperatorsHaveTheirUsualPrecedence) {
  const auto expression = [](const std::string& text) {
    const std::string printed = reprint(":- p(X), 0 = " + text + ".");
    return printed.substr(13, printed.size() - 14);
  };
  EXPECT_EQ(expression("X-1"), "X - 1");
  EXPECT_EQ(expression("X--1"), "X - -1");
  EXPECT_EQ(expression("-X*2"), "(0 - X) * 2");
  EXPECT_EQ(expression("((X-1)-2)-(3-4)"), "X - 1 - 2 - (3 - 4)");
  EXPECT_EQ(expression("(X+(1*2))||(a||b)"), "X + 1 * 2 || (a || b)");
  EXPECT_EQ(onlyRule(":- 0 = 1 + 2 * 3.").body.conditions[0].right.op, Operator::Add);
  EXPECT_EQ(reprint(":-p(X,Y),X<Y,Y>X,X<>Y,X<-1,a<b,X<<c>."),
            ":- p(X, Y), X < Y, Y > X, X != Y, X < -1, a < b, X < c.");
}

TEST(Native, PathsHaveThePrecedenceOfSparql) {
  EXPECT_EQ(reprint("?:-[(a/(^(b?)))|((c)*)](X,Y)."), "? :- [a / ^b? | c*](X, Y).");
  EXPECT_EQ(reprint("?:-[(^a)+/(b/C)/^(d|e)](X,Y)."), "? :- [(^a)+ / (b / C) / ^(d | e)](X, Y).");
}

TEST(Native, KeywordsAreStillNames) {
  EXPECT_EQ(reprint("not(X) or or(X) :- define(X), not not(X), not or, not = X."),
            "not(X) or or(X) :- define(X), not not(X), not or(), 'not' = X.");
  EXPECT_EQ(reprint("define. define or not. not or or. notable :- not, order."),
            "define().\ndefine() or not().\nnot() or or().\nnotable :- not(), order.");
}

TEST(Native, ExpandsPrefixesAndDropsNeedlessBrackets) {
  EXPECT_EQ(reprint("@prefix ex: <http://e/#>. @prefix : <urn:>\n ex:P(ex:a-1.b, :c, <d>):-<q>,not ex:r."),
            "<http://e/#P>('http://e/#a-1.b', 'urn:c', d) :- q, not <http://e/#r>().");
}

TEST(Native, AnyNameSurvivesPrinting) {
  for (const std::string odd :
       {"_", "x", "A b", " a", "=", "it's", "'", "a]b", "<\\>", "$some", "a\tb", "1", "%", "not", "→"}) {
    const ast::Term variable{ast::Term::Kind::Variable, odd};
    const ast::Atom atom{odd, {variable, {ast::Term::Kind::Text, odd + "\r\n"}}};
    const ast::Statement read =
        parse(print({odd, ast::Rule{.head = {atom}, .body = {{atom}, {atom}}}})).at(0);
    const ast::Atom& negated = std::get<ast::Rule>(read.content).body.negative.at(0);
    EXPECT_EQ(read.label, odd);
    EXPECT_EQ(negated.predicate, odd);
    EXPECT_EQ(negated.terms[0].kind, variable.kind);
    EXPECT_EQ(negated.terms[0].text, odd);
    EXPECT_EQ(negated.terms[1].text, odd + "\r\n");
  }
}

TEST(Native, ReadsFilesAsPeopleSaveThem) {
  const std::string clean = reprint("% note\np('a\nb').\nq. % end");
  EXPECT_EQ(reprint("\xEF\xBB\xBF% note\r\np('a\r\nb').\r\nq. % end"), clean);
  EXPECT_EQ(reprint("% note\rp('a\nb').\u00A0q."), clean);
  EXPECT_EQ(reprint(" % nothing\n"), "");
}

TEST(Native, AnErrorShowsItsPlaceInCharacters) {
  const Error error = errorOf("p(a).\r\nq('é') :- r(X s).\n");
  EXPECT_STREQ(error.what(), R"x(syntax error at line 2, column 15: expected "," or ")" but found "s")x");
  EXPECT_EQ(error.detail(), "Line 2: q('é') :- r(X s).");
  EXPECT_THAT(errorOf("a | b.").hint(), testing::HasSubstr("\"or\""));
  EXPECT_THAT(errorOf("// note").hint(), testing::HasSubstr("%"));
}

TEST(Native, RefusesBadSyntax) {
  expectRefused(Format::Native, {
                                    {"?(X) :- person(X", "the end of the text"},
                                    {"p(a) q(b).", "found \"q\""},
                                    {"a ; b.", "\";\" cannot join"},
                                    {"a | b :- c.", "\"|\" cannot join"},
                                    {"a, b or c.", "cannot mix"},
                                    {"a :- b or c.", "found \"or\""},
                                    {"a :- .", "an atom or a comparison"},
                                    {"not a :- b.", "in a head"},
                                    {"p('a).", "never ends"},
                                    {"p(12ab).", "not a number"},
                                    {"p(X + 1) :- q(X).", "found \"+\""},
                                    {"p(f(a)).", "found \"(\""},
                                    {"ex:p(a).", "unknown prefix"},
                                    {"<>(a).", "no name"},
                                    {"p(<a\\n>).", "invalid escape"},
                                    {"p(<\\u0000>).", "invalid escape"},
                                    {"p(<a\n>).", "end of the line"},
                                    {"p($0).", "parameter"},
                                    {"p(!x).", "a variable"},
                                    {"[] p.", "label"},
                                    {"?- p.", "\":-\""},
                                    {"? :- [p](X).", "2 arguments"},
                                    {"[p+](X, Y) :- q(X, Y).", "an atom or an equality"},
                                    {":- p(X), X == 1.", "a comparison"},
                                    {":- p(X), not X = 1.", "after \"not\""},
                                    {":- Gaps.", "a comparison"},
                                    {"p(\xFF).", "column 3: byte 255"},
                                    {std::string("p(\0).", 5), "byte 0"},
                                    {"p(‘a’).", "found \"‘\""},
                                });
  expectRefused(Format::Native, {{"p(1e200000).", "1e200000"}}, ErrorCode::Overflow);
}

TEST(Native, RefusesUnsafeStatements) {
  expectRefused(Format::Native, {
                                    {"parent(X, Y) :- person(X).", "column 11: head variable \"Y\""},
                                    {"p(X).", "\"X\""},
                                    {"p(!Y), q(Y).", "head variable \"Y\""},
                                    {"p(!X) :- q(X).", "also occurs in the body"},
                                    {"p :- q(!X).", "in a body"},
                                    {"p(_) :- q(X).", "in a head"},
                                    {"p(X) :- not q(X).", "only under"},
                                    {"p :- q(X), not r(X, Y).", "\"Y\" occurs only under"},
                                    {"?(X, Y) :- p(X).", "\"Y\" in the answer"},
                                    {"?(_) :- p(X).", "in the answer"},
                                    {"p(Y) :- Y = X + 1.", "\"X\" in a comparison"},
                                    {"p :- X = Y, Y = X.", "not bound"},
                                    {"p :- q(Y), X + 1 = Y.", "\"X\""},
                                    {"p :- q(X), X < _.", "\"_\""},
                                    {"X = Y :- p(X).", "\"Y\" in an equality"},
                                    {"X = !Y :- p(X).", "in an equality"},
                                    {"p(X) or X = a :- q(X).", "cannot join an equality"},
                                    {"p :- q(@X).", "unknown flag"},
                                });
}

TEST(Native, RefusesDefinitionsThatAreNotMonadic) {
  expectRefused(Format::Native, {
                                    {"define d(@A) { u(X, Y) :- e(X, Y). hit :- u(@A, _). }",
                                     "\"u(X, Y)\" cannot be derived"},
                                    {"define d(@A) { u(@A). }", "no rule for \"hit\""},
                                    {"define d(@A) { hit(@A). }", "cannot be derived"},
                                    {"define d(A) { hit. }", "not a new flag"},
                                    {"define d(@A, @A) { hit. }", "not a new flag"},
                                    {"define d(@A) { hit :- p(@B). }", "unknown flag"},
                                    {"define d(@A) { hit :- p(A). }", "name of a flag"},
                                    {"define d(@A) { u(!X). hit. }", "cannot be invented"},
                                    {"define d(@A) { u(@A) or hit. }", "\"or\""},
                                    {"define d(@A) { u(@A). hit :- not u(a). }", "cannot be negated"},
                                    {"define d(@A) { u(@A). hit :- [u+](a, b). }", "number of arguments"},
                                    {"define d(@A) { hit :- d(@A). }", "its own definition"},
                                    {"define d { hit. :- p. }", "a constraint"},
                                    {"define d(@A) { hit. @A = a. }", "an equality"},
                                    {"define d { hit.", "the end of the text"},
                                });
}

TEST(Native, RefusesInputPastTheLimits) {
  constexpr std::size_t kFar = 100000;
  expectRefused(Format::Native,
                {
                    {":- 1 = " + repeated("(", kFar), "nesting"},
                    {":- 1 = " + repeated("- ", kFar), "nesting"},
                    {":- 1 = 1" + repeated("+1", kFar), "nesting"},
                    {":- 1 = X" + repeated("-X", 10 * kFar), "nesting"},
                    {":- [" + repeated("(", kFar), "nesting"},
                    {":- [" + repeated("^", kFar), "nesting"},
                    {":- [p" + repeated("*", kFar), "nesting"},
                    {":- [p" + repeated("/p", kFar), "in a body"},
                    {":- p" + repeated(", p", limits::kBodyLength) + ".", "in a body"},
                    {"p" + repeated(", p", limits::kHeadLength) + ".", "in a head"},
                    {"p" + repeated(" or (p, q)", limits::kHeadLength / 2) + ".", "in a head"},
                    {"p(1" + repeated(",1", limits::kArity) + ").", "arguments"},
                    {repeated("p", limits::kNameBytes + 1) + ".", "in a name"},
                    {"? :- p($99999999999999999999).", "parameters"},
                    {"p('" + std::string(limits::kStatementBytes, 'a') + "').", "in one statement"},
                },
                ErrorCode::LimitExceeded);
  EXPECT_EQ(errorOf(std::string(limits::kTextBytes + 1, ' ')).code(), ErrorCode::LimitExceeded);
}

TEST(Native, TakesInputUpToTheLimits) {
  for (const std::string& text : {":- 1 = 1" + repeated(" + 1", limits::kNesting - 1) + ".",
                                  ":- 1 = " + repeated("1 - (", limits::kNesting - 2) + "1 - 1" +
                                      repeated(")", limits::kNesting - 2) + ".",
                                  ":- p" + repeated(", p", limits::kBodyLength - 1) + ".",
                                  "p(1" + repeated(", 1", limits::kArity - 1) + ")."}) {
    EXPECT_EQ(reprint(text), text);
  }
  EXPECT_EQ(parse(repeated("p(X, !Y) :- q(X, Z), not r(Z).\n", 100000)).size(), 100000U);
}

TEST(Native, CanBeCancelled) {
  CancelAfter supervisor(300);
  const CallScope scope(supervisor, std::size_t{1} << 30);
  EXPECT_THROW(parse("%" + std::string(1 << 20, ' ')), CancelAfter::Cancelled);
}

TEST(Formats, HaveNames) {
  EXPECT_EQ(formatNamed("dlgp"), Format::Dlgp);
  EXPECT_THROW(formatNamed("owl"), Error);
}

}  // namespace
}  // namespace ontology::test
