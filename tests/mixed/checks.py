"""The calls to make for a program, and what their outcomes have to satisfy."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from random import Random

from bodies import RANGING
from features import ENDLESS, IN_SQL, features_of
from oracle import Expectation, expectations
from relations import Undetermined
from routines import is_time
from server import REPEATED, Call, Outcome, Server
from syntax import Atom, Clause, Comparison, Constant, Definition, Program, Query, Rule, terms_of, variables_of
from values import Known

METHODS = ("chase", "summaries", "parsimonious", "bounds", "game", "types", "rewriting")
EVALUATORS = ("engine", "sql")
PASSES = ("relevance", "redundancy", "copies", "projection", "magic_sets", "lookups", "closures", "pivots", "cache")

NO_MODEL, DIVISION, OVERFLOW, CLASH, TIMEOUT = "23000", "22012", "22003", "42804", "57014"
OUT_OF_MEMORY = "53200"
WRONG_ARGUMENT = {"42883", "22007", "22P02"}  # a call takes a mixed argument as text
REFUSALS = {"54000", "0A000", TIMEOUT}


@dataclass(frozen=True)
class Fault:
    kind: str  # shrinking keeps it
    calls: tuple[Call, ...]
    report: str


@dataclass
class Verdict:
    faults: list[Fault] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)


def variants(query: Query, random: Random, thorough: bool) -> Iterator[Call]:
    """Where the oracle has only bounds, every method is asked."""
    def passes(share: float) -> tuple[tuple[str, str], ...]:
        return tuple((f"pg_ontology.enable_{name}", "off") for name in PASSES if random.random() < share)

    evaluator = random.choice(("sql", *EVALUATORS))
    yield Call(query, (("pg_ontology.evaluator", evaluator), ("enable_seqscan", "off"), *passes(random.choice((0, 0.4)))),
               ask=random.random() < 0.2)
    methods = random.sample(METHODS, len(METHODS))
    settings = [(("pg_ontology.method", method), *passes(random.choice((0, 0.4)))) for method in methods]
    yield from (Call(query, each) for each in settings[:None if thorough else 1])


def opposites(query: Query) -> tuple[Call, Call]:
    """Something holds in every model exactly if its negation holds in none."""
    body = query.clauses[0].body
    rules: tuple[Rule, ...] = ()
    claim = body[0]
    if len(body) > 1 or not isinstance(claim, Atom) or any(name[0] != "_" for name in variables_of(claim)):
        claim = Atom("claim", ())
        rules = (Rule((claim,), body),)
    denial = replace(claim, negated=not claim.negated)
    other = "possible" if query.mode == "certain" else "certain"
    return (Call(Query((Clause((), (claim,)),), query.mode), rules=rules),
            Call(Query((Clause((), (denial,)),), other), rules=rules))


def axiom_calls(program: Program, random: Random) -> list[Call]:
    """The first query with an undecided axiom, and with the constraint that is one thing the axiom may say."""
    bodies = [each.body for each in program.stored if isinstance(each, Rule) and each.body]
    if not bodies:
        return []
    trigger = random.choice(bodies)
    mark = Atom("<$undecided>", (Constant("unsaid"),))
    return [Call(program.queries[0], rules=(Rule((), body),)) for body in ((*trigger, mark), trigger)]


def objection(expected: Expectation, call: Call, outcome: Outcome) -> str | None:
    """What the oracle has against an outcome that is no refusal."""
    if outcome.state == NO_MODEL:
        return None if expected.may_lack_model else "lost model"
    if outcome.state == DIVISION:
        return None if expected.may_divide_by_zero else "needless error"
    if outcome.rows is None:
        return None
    if not expected.may_have_model:
        return "answer without a model"
    if expected.must_divide_by_zero and not call.ask:
        return "missing error"
    least, most = ({() for _ in rows} if call.ask else rows for rows in (expected.least, expected.most))
    if not least <= outcome.rows:
        return "missing answer"
    return None if outcome.rows <= most else "wrong answer"


def describe(expected: Expectation) -> str:
    if not expected.may_have_model:
        return "no model"
    if expected.must_divide_by_zero:
        return "a division by zero"
    if expected.least == expected.most:
        return str(sorted(expected.least))
    return f"at least {sorted(expected.least)} and at most {sorted(expected.most)}"


class Trial:
    """One program, asked in the ways that its seed chooses."""

    def __init__(self, program: Program, seed: int, server: Server) -> None:
        self.verdict = Verdict()
        self.features = features_of(program)
        try:
            if may_clash(program, self.features) and any(map(is_time, constants_of(program.definitions().values()))):
                raise Undetermined("a time in a definition may be text")
            self.expected = expectations(program)
        except Undetermined as reason:
            self.expected = {}
            self.verdict.counts[f"no oracle: {reason}"] += 1
        self.ranges = bool(self.features & RANGING)
        self.refusals = REFUSALS | ({CLASH, REPEATED, *WRONG_ARGUMENT} if may_clash(program, self.features) else set())
        if not self.expected:  # it may compute for ever
            self.refusals |= {OVERFLOW, OUT_OF_MEMORY}

        groups = []
        for query in program.queries:
            expected = self.expected.get(query)
            thorough = expected is None or expected.endless or not expected.is_exact()
            groups.append([Call(query), *variants(query, Random(seed * 2 + (query.mode == "certain")), thorough)])
        pair = opposites(program.queries[0])
        late = [Call(program.queries[-1], late=True)] if program.unrelated else []
        axiom = axiom_calls(program, Random(seed))
        calls = [*(call for group in groups for call in group), *pair, *axiom, *late]
        self.outcomes = dict(zip(calls, server.run(program, calls), strict=True))

        for call in calls:
            self.check_state(call)
        for group in groups:
            self.check_oracle(group)
            self.check_agreement(group)
        self.check_opposites(*pair)
        if axiom:
            self.check_axiom(axiom[0], (groups[0][0], axiom[1]))
        for call in late:
            self.check_unrelated(groups[-1][0], call)
        self.count(groups)

    def fail(self, kind: str, *calls: Call, remark: str = "") -> None:
        outcomes = "; then ".join(str(self.outcomes[call]) for call in calls)
        self.verdict.faults.append(Fault(kind, calls, f"{kind}: got {outcomes}{remark}"))

    def decided(self, call: Call) -> bool:
        return self.outcomes[call].state in ("00000", NO_MODEL)

    def check_state(self, call: Call) -> None:
        state = self.outcomes[call].state
        if not self.decided(call) and state not in self.refusals and state != DIVISION:
            self.fail(f"error {state}", call)

    def check_oracle(self, group: list[Call]) -> None:
        if expected := self.expected.get(group[0].query):
            for call in group:
                if kind := objection(expected, call, self.outcomes[call]):
                    self.fail(kind, call, remark=f", and the oracle has {describe(expected)}")

    def check_agreement(self, group: list[Call]) -> None:
        decided = sorted(filter(self.decided, group), key=lambda call: call.ask)
        for call in decided[1:]:
            rows, other = self.outcomes[decided[0]].rows, self.outcomes[call].rows
            if other != (frozenset(() for _ in rows) if call.ask and rows else rows):
                self.fail("methods disagree", decided[0], call)

    def check_opposites(self, claim: Call, denial: Call) -> None:
        if self.decided(claim) and self.decided(denial):
            self.verdict.counts["negations compared"] += 1
            holds, fails = self.outcomes[claim].rows, self.outcomes[denial].rows
            if (holds is None) != (fails is None) or (holds is not None and holds == fails):
                self.fail("a query agrees with its negation", claim, denial)

    def check_axiom(self, undecided: Call, readings: Iterable[Call]) -> None:
        """A result has to hold whether the axiom says nothing or forbids its trigger."""
        for reading in filter(self.decided, readings if self.decided(undecided) else ()):
            self.verdict.counts["undecided axioms compared"] += 1
            if self.outcomes[undecided].rows != self.outcomes[reading].rows:
                self.fail("an undecided axiom matters", undecided, reading)

    def check_unrelated(self, early: Call, late: Call) -> None:
        before, after = self.outcomes[early], self.outcomes[late]
        # What ranges over all terms reads the new rules too, and they may be beyond its method.
        if self.decided(early) and after.state not in (self.refusals if self.ranges else {TIMEOUT}):
            self.verdict.counts["unrelated rules compared"] += 1
            if (before.rows, before.state) != (after.rows, after.state):
                self.fail("an unrelated rule matters", early, late)

    def count(self, groups: list[list[Call]]) -> None:
        counts = self.verdict.counts
        counts.update(["calls"] * len(self.outcomes))
        counts.update(f"calls refused: {each.state}" for each in self.outcomes.values() if each.state in self.refusals)
        compared: set[str] = set()
        for group in groups:
            expected, outcome = self.expected.get(group[0].query), self.outcomes[group[0]]
            counts["queries"] += 1
            counts["queries refused"] += outcome.state in self.refusals
            counts["queries with answers"] += bool(outcome.rows)
            counts["queries without a model"] += outcome.state == NO_MODEL
            counts["queries that divide by zero"] += outcome.state == DIVISION
            decided = list(filter(self.decided, group))
            if expected and decided and expected.is_exact():
                counts["queries compared exactly"] += 1
                compared.update(self.features, ["endless chase"] * expected.endless,
                                (f"{name} on an endless chase" for name in self.features.intersection(ENDLESS) if expected.endless),
                                (f"{name} in SQL" for name in self.features.intersection(IN_SQL)
                                 for call in decided if ("pg_ontology.evaluator", "sql") in call.settings),
                                (value for call in decided for _, value in call.settings[:1]))
            elif expected and decided:
                counts["queries compared with bounds"] += 1
        counts["programs compared exactly"] += bool(compared)
        counts.update(f"feature: {name}" for name in compared)


def constants_of(definitions: Iterable[Definition]) -> Iterator[Known]:
    return (term.value for definition in definitions for rule in definition.rules for literal in rule.body
            if isinstance(literal, Comparison) for term in terms_of(literal) if isinstance(term, Constant))


def may_clash(program: Program, features: set[str]) -> bool:
    """Whether docs/values.md lets families meet, although the generator keeps each argument to one.

    That may be a type error. Or a date and the text of a date may be two answers, which look alike.
    """
    constants = [term.value for body in (*program.bodies(), *(rule.head for rule in program.rules()))
                 for literal in body for term in terms_of(literal) if isinstance(term, Constant)]
    constants += [term.value for rule in program.rules() for term in rule.equality or () if isinstance(term, Constant)]
    constants += [value for table in program.tables for row in table.rows for value in row if value is not None]
    texts = [value for value in constants if isinstance(value, str)]
    times = features & {"date", "timestamp"}
    if "date" in features and any(" " in text for text in texts):  # a date cannot read a time of day
        return True
    families = bool(times) + bool(texts or "text" in features) + (len(texts) < len(constants))
    return families > 1 and bool(features & RANGING)
