"""Draws a small program from a seed."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from random import Random

from bodies import RANGING, BodyBuilder, Predicate, Slot, Vocabulary
from syntax import (Aggregate, Atom, Body, Clause, Comparison, Constant, Definition, Expression, Function, Literal, Operation,
                    Path, Program, Query, Rule, Statement, Table, Term, Variable)
from values import Family, Known, Row, Unknown

# The share of programs that may use each feature.
FEATURES = {
    "table": 0.65, "null": 0.45, "invention": 0.4, "endless": 0.25, "negation": 0.55, "or": 0.25, "cycle": 0.2,
    "equality": 0.25, "constraint": 0.25, "path": 0.4, "definition": 0.4, "comparison": 0.6, "arithmetic": 0.45,
    "division": 0.35, "parameter": 0.3, "local": 0.3}
# Some programs have a theme: a class that few would be in by chance. They have fewer of the features that would leave it.
THEMES = {"keys": 0.12, "uncovered": 0.08, "nested": 0.04, "sticky": 0.04}
OFF_THEME = {"invention", "endless", "equality", "names", "path", "definition", "arithmetic"}
NAMES = 0.15  # the share with `==`. Those have text
# These are drawn apart from the others. A recursion through an aggregate has numbers.
COMPUTING = {"call": 0.25, "aggregate": 0.3, "recursion": 0.1}
FAMILIES = [*[(Family.NUMBER,)] * 6, (Family.TEXT,), (Family.TIME,), (Family.NUMBER, Family.TEXT),
            (Family.NUMBER, Family.TIME), (Family.TEXT, Family.NUMBER)]
TYPES = {Family.NUMBER: ("int4", "int4", "int8", "numeric", "float8"), Family.TEXT: ("text",),
         Family.TIME: ("date", "timestamp")}
X, Y, Z, W = map(Variable, ("X", "Y", "Z", "!W"))


def fits(value: Known, column_type: str) -> bool:
    return not (column_type[:3] == "int" and isinstance(value, Fraction) or column_type == "date" and " " in str(value))


def atom(predicate: Predicate, *terms: Term, negated: bool = False) -> Atom:
    return Atom(predicate.name, terms, negated)


def head_of(predicate: Predicate, slots: list[Slot]) -> Atom:
    predicate.examples.append(tuple(slot.example for slot in slots))
    return atom(predicate, *(slot.variable for slot in slots))


class Generator:
    def __init__(self, seed: int) -> None:
        random = Random(seed)
        features = {feature for feature, share in FEATURES.items() if random.random() < share}
        self.families = random.choice(FAMILIES)
        if Random(f"names {seed}").random() < NAMES:
            features.add("names")
            self.families = random.choice(((Family.TEXT,), (Family.TEXT, Family.NUMBER)))
        self.theme = random.choices([*THEMES, None], [*THEMES.values(), 1 - sum(THEMES.values())])[0]
        if self.theme:
            features -= {feature for feature in sorted(OFF_THEME) if random.random() < 0.85}
            self.families = self.families[:1]
        features |= {feature for feature, share in COMPUTING.items()
                     if Random(f"{feature} {seed}").random() < share * (0.5 if self.theme else 1)}
        # A negation that sees a merge has no meaning, and an aggregate cannot count invented values. Such programs
        # test only a refusal, so they are thinned out.
        thinning = Random(f"thinning {seed}")
        if "equality" in features and thinning.random() < 0.5:
            features -= {"negation", "cycle"}
        if "recursion" in features and thinning.random() < 0.5:
            features -= {"invention", "endless", "or", "cycle", "equality"}
        if self.families[0] is not Family.NUMBER:
            features.discard("recursion")
        if self.theme == "keys":
            features.add(random.choice(("or", "or", "cycle", "negation")))
        if self.theme == "nested":
            features.add("definition")
        if self.theme == "uncovered" and random.random() < 0.4:
            features.add("path")
        last_numbers: tuple[Known, ...] = (3, 3, 3, -1, Fraction(1, 2), Fraction(1, 10))
        values: dict[Family, list[Known]] = {
            Family.NUMBER: [0, 1, 2, random.choice(last_numbers)],
            Family.TEXT: ["a", "ab", "B", "b"],
            Family.TIME: ["2020-01-01", "2020-01-02", "2020-01-02 10:00:00", "2020-01-03"]}
        self.words = Vocabulary(random, features, values)
        self.tables: list[Table] = []
        self.statements: list[Statement] = []
        self.required: list[Atom] = []  # true, and in each query: it makes the query need an endless part
        self.keys: list[Rule] = []
        self.edges: list[Predicate] = []  # of the theme's endless part
        self.names = 0

    def program(self) -> Program:
        words = self.words
        self.source((self.families[0],) * 2)
        for _ in range(words.pick((1, 1, 2))):
            self.source(tuple(words.pick(self.families) for _ in range(words.pick((1, 1, 2, 2, 3)))))
        stated = len(self.statements)

        if self.theme:
            {"keys": self.keyed_part, "uncovered": self.tree, "nested": self.nested_part, "sticky": self.product}[self.theme]()
        makers: dict[str, Callable[[], None]] = {
            "invention": self.invention, "endless": self.endless_part, "or": self.alternatives, "cycle": self.cycle,
            "definition": self.definition, "recursion": self.recursion}
        parts = [maker for feature, maker in makers.items() if feature in words.features]
        parts += [words.pick([self.rule, *parts]) for _ in range(words.pick((0, 1)))]
        parts += [self.rule] * words.pick((0, 1) if self.theme else (1, 2) if parts else (2, 3))
        for part in words.random.sample(parts, len(parts)):
            part()
        split = words.random.randint(stated, len(self.statements)) if "local" in words.features else None
        stored, local = self.statements[:split], self.statements[split:] if split is not None else []
        self.statements = []
        checks = {"equality": self.equality, "constraint": self.constraint, "names": self.several_names}
        for feature in sorted(words.features.intersection(checks)):
            self.over(stored, checks[feature])
        if self.theme == "uncovered" and words.chance(0.3):
            self.over(stored, lambda: self.statements.append(Rule((), self.uncovered_body()[1])))
        stored += [*self.statements, *self.keys]

        queries = self.query(), self.query()
        self.statements = []
        self.over(stored, self.unrelated)
        unrelated = tuple(each for each in self.statements if isinstance(each, Rule))
        return Program(tuple(self.tables), tuple(stored), tuple(local), queries, unrelated)

    def over(self, stored: list[Statement], make: Callable[[], None]) -> None:
        """Makes statements that will be stored, and so cannot use the definitions in a query's text."""
        words = self.words
        names = {each.name for each in stored if isinstance(each, Definition)}
        everything = words.predicates
        words.predicates = [each for each in everything if not each.defined or each.name in names]
        make()
        words.predicates = everything

    def predicate(self, families: tuple[Family, ...], prefix: str = "p") -> Predicate:
        """The caller gives it an example."""
        self.names += 1
        self.words.predicates.append(Predicate(f"{prefix}{self.names}", families, []))
        return self.words.predicates[-1]

    def source(self, families: tuple[Family, ...]) -> None:
        words = self.words
        predicate = self.predicate(families, "s")
        count = words.pick((2, 3, 3, 4) if len(families) > 1 else (1, 2, 3))
        # A stated time is text unless it meets a column, and among all terms it would differ from the same time there.
        typed = Family.TIME in families and words.features & {*RANGING, "call"}
        if words.chance(1 if typed else 0.75, "table"):
            self.table(predicate, count)
            count = words.pick((0, 0, 0, 0, 1))
        for _ in range(count):
            row = tuple(words.pick(words.values[family]) for family in families)
            predicate.examples.append(row)
            self.statements.append(Rule((atom(predicate, *map(Constant, row)),)))

    def table(self, predicate: Predicate, count: int) -> None:
        words = self.words
        types = tuple(words.pick(TYPES[family]) for family in predicate.families)
        columns = [[value for value in words.values[family] if fits(value, column_type)]
                   for family, column_type in zip(predicate.families, types)]
        kind = words.pick(("plain", "indexed", "indexed", "required"))
        rows = tuple(tuple(None if kind != "required" and words.chance(0.25, "null") else words.pick(column)
                           for column in columns) for _ in range(count))
        self.tables.append(Table(predicate.name, types, rows, kind, "skip" if words.chance(0.25) else "unknown"))
        predicate.examples += [tuple(Unknown() if value is None else value for value in row) for row in rows]

    def builder(self, atoms: tuple[int, ...] = (1, 1, 2, 2, 3)) -> BodyBuilder:
        if self.theme and self.words.chance(0.8):
            atoms = (1,)  # guarded
        while not (builder := BodyBuilder(self.words).fill(self.words.pick(atoms))).slots:
            pass
        return builder

    def some_slots(self, builder: BodyBuilder, counts: tuple[int, ...]) -> list[Slot]:
        slots = self.words.random.sample(builder.slots, min(self.words.pick(counts), len(builder.slots)))
        computed = [slot for slot in builder.slots if slot.computed and slot not in slots]
        return [*computed[:1], *slots[1:]] if computed and slots and self.words.chance(0.7) else slots

    def head(self, slots: list[Slot], reuse: float) -> Atom:
        """A computed value goes into a new predicate, so that no recursion computes for ever."""
        families = tuple(slot.family for slot in slots)
        known = [each for each in self.words.plain() if each.families == families and not each.closed]
        reused = known and self.words.chance(reuse) and not any(slot.computed for slot in slots)
        return head_of(self.words.recent(known) if reused else self.predicate(families), slots)

    def reuse(self, share: float) -> float:
        """Once something is computed, a rule for an earlier predicate could feed it its own results."""
        computes = any(isinstance(literal, Comparison) and literal.operator == "=" and not isinstance(literal.right, (Variable, Constant))
                       for each in self.statements
                       for rule in (each.rules if isinstance(each, Definition) else (each,)) for literal in rule.body)
        return 0 if computes else share

    def rule(self) -> None:
        words = self.words
        edges = [each for each in words.plain() if len(each.families) == 2 and each.families[0] is each.families[1]]
        if words.chance(0.15):
            self.closure(words.recent(edges))
        elif Family.NUMBER in self.families and words.chance(0.1, "arithmetic"):
            self.counter()
        else:
            builder = self.builder()
            heads = [self.head(self.some_slots(builder, (0, 1, 1, 1, 2, 2, 2, 3)), self.reuse(0.4))
                     for _ in range(words.pick((1, 1, 1, 1, 2)))]
            self.statements.append(Rule(tuple(heads), builder.body()))

    def closure(self, edge: Predicate) -> None:
        closed = edge
        if self.words.chance(0.6):
            closed = self.predicate(edge.families)
            closed.examples += edge.examples
            self.statements.append(Rule((atom(closed, X, Y),), (atom(edge, X, Y),)))
        first, second = self.words.pick(((closed, closed), (closed, edge), (edge, closed)))
        self.statements.append(Rule((atom(closed, X, Z),), (atom(first, X, Y), atom(second, Y, Z))))
        if self.words.chance(0.2):
            self.statements.append(Rule((atom(closed, Y, X),), (atom(closed, X, Y),)))

    def counter(self) -> None:
        builder = self.builder((1,))
        for slot in builder.of_family(Family.NUMBER)[:1]:
            counted = self.predicate((Family.NUMBER,))
            step = (atom(counted, X), Comparison("=", Y, Operation("+", X, Constant(1))), Comparison("<", Y, Constant(5)))
            self.statements += [Rule((head_of(counted, [slot]),), builder.body()), Rule((atom(counted, Y),), step)]

    def recursion(self) -> None:
        """Through an aggregate, along the edges of some predicate. The second end of an edge is also its weight."""
        words = self.words
        edge = words.pick([each for each in words.plain() if each.families == (Family.NUMBER,) * 2])
        start, end = words.pick(edge.examples)
        value = self.predicate(edge.families, "v")
        value.examples += [(start, start), (end, 1)]
        value.closed = True
        words.pick((self.extremum, self.extremum, self.threshold, self.assembly))(edge, value)

    def extremum(self, edge: Predicate, best: Predicate) -> None:
        words = self.words
        offer = self.predicate(edge.families, "v")
        offer.examples += best.examples
        offer.closed = True
        old, new = Variable("D"), Variable("C")
        choices: list[tuple[str, Expression]] = [
            ("min", Operation("+", old, Y)), ("min", Operation("+", old, Constant(1))), ("max", Operation("-", old, Constant(1))),
            ("min", old), ("max", Function("least", (old, Y)))]
        name, step = words.pick(choices)
        bound = [Comparison("<" if name == "min" else ">", new, Constant(3 if name == "min" else -1))] * words.chance(0.3)
        self.statements += [
            Rule((atom(offer, X, Y),), (atom(edge, X, Y),)),
            Rule((atom(offer, Y, new),), (atom(best, X, old), atom(edge, X, Y), Comparison("=", new, step), *bound)),
            Rule((atom(best, X, old),), (*[atom(edge, X, Variable("_1"))] * words.chance(0.2),
                                         Comparison("=", old, Aggregate(name, (new,), (atom(offer, X, new),)))))]

    def threshold(self, edge: Predicate, reached: Predicate) -> None:
        words = self.words
        braces: list[Literal] = [atom(reached, X, Z), atom(edge, Z, Y)]
        if words.chance(0.5):
            aggregate = Aggregate("count", words.pick(((), (Z,))), tuple(braces))
        else:
            aggregate = Aggregate("sum", (Z,), (*braces, Comparison(">=", Z, Constant(0))), words.chance(0.3))
        outside: list[Literal] = [atom(edge, X, Variable("_1")), atom(edge, Variable("_2"), Y)] * words.chance(0.4)
        bounds: list[Term] = [Constant(1), Constant(1), Constant(2), Y if outside else Constant(1)]
        test = Comparison(words.pick(("<", "<=")), words.pick(bounds), aggregate)
        self.statements += [Rule((atom(reached, X, X),), (atom(edge, X, Y),)), Rule((atom(reached, X, Y),), (*outside, test))]

    def assembly(self, edge: Predicate, cost: Predicate) -> None:
        """The edges that it takes lead upwards, so the data orders the groups."""
        words = self.words
        part, whole = Variable("K"), Variable("C")
        arguments: list[Expression] = [part, Operation("-", part, Y), Operation("*", part, Constant(2))]
        aggregate = Aggregate(words.pick(("sum", "sum", "avg", "max", "count")), (words.pick(arguments),),
                              (atom(edge, X, Y), Comparison("<", X, Y), atom(cost, Y, part)))
        outside: list[Literal] = [atom(edge, X, Variable("_1")), Comparison("<", X, Constant(9))] * words.chance(0.3)
        self.statements += [Rule((atom(cost, Y, X),), (atom(edge, X, Y),)),
                            Rule((atom(cost, X, whole),), (*outside, Comparison("=", whole, aggregate)))]

    def invention(self) -> None:
        words = self.words
        builder = self.builder((1, 1, 2))
        invented = Slot(W, words.pick(self.families), Unknown())
        reuse = self.reuse(0.5 if "endless" in words.features else 0.1)
        heads = [self.head([*self.some_slots(builder, (0, 1, 1, 1, 1, 2)), invented], reuse)]
        if words.chance(0.4):
            heads.append(self.head([invented, *self.some_slots(builder, (0, 0, 1))], reuse))
        self.statements.append(Rule(tuple(heads), builder.body()))

    def endless_part(self) -> None:
        """Either beside the other rules, which then cannot see it, or grown from their facts."""
        words = self.words
        family = self.families[0]
        beside = words.chance(0.5)
        builder = self.builder((1,))
        link = self.predicate((family, family), "r")
        start, end = (words.pick(words.values[family]) for _ in range(2))
        seeds = [] if beside else builder.of_family(family)
        if seeds:
            self.statements.append(Rule((head_of(link, [seeds[0], Slot(W, family, Unknown())]),), builder.body()))
        else:
            link.examples.append((start, end))
            self.statements.append(Rule((atom(link, Constant(start), Constant(end)),)))
        link.examples.append((link.examples[0][1], Unknown()))
        heads = words.pick((((Y, W),), ((Y, W),), ((X, W), (W, Y)), ((W, X),)))
        self.statements.append(Rule(tuple(atom(link, *terms) for terms in heads), (atom(link, X, Y),)))
        if words.chance(0.5 if beside else 0.2):
            self.statements.append(Rule((atom(link, X, Z),), (atom(link, X, Y), atom(link, Y, Z))))
        if beside:
            words.predicates.remove(link)
            ends: tuple[Constant | Variable, ...] = Constant(end), Variable(f"_{link.name}")
            self.required.append(atom(link, Constant(start), words.pick(ends)))

    def alternatives(self) -> None:
        builder = self.builder((1, 1, 2))
        slots = self.some_slots(builder, (0, 1, 1, 1, 2))
        heads = self.head(slots, self.reuse(0.1)), self.head(slots, self.reuse(0.2))
        whole = self.conjunctions(builder, heads) if self.words.chance(0.45) else heads
        self.statements.append(Rule(whole, builder.body(), disjunctive=True))
        if self.words.chance(0.3):
            self.statements.append(Rule((), heads))

    def conjunctions(self, builder: BodyBuilder, heads: tuple[Atom, ...]) -> tuple[Atom, ...]:
        """Adds atoms to some disjuncts. Two of them may have the same invented value."""
        words = self.words
        invented = Slot(W, words.pick(self.families), Unknown())
        atoms: list[Atom] = []
        for head, count in zip(heads, words.pick(((1, 0), (0, 1), (1, 1), (2, 0)))):
            more = [invented] if words.chance(0.4) else []
            atoms += [head, *(replace(self.head([*self.some_slots(builder, (0, 1, 1)), *more], self.reuse(0.2)), conjoined=True)
                              for _ in range(count))]
        return tuple(atoms)

    def edge(self, prefix: str) -> Predicate:
        """A binary predicate with a fact, whose values go on to invented ones."""
        words, family = self.words, self.families[0]
        edge = self.predicate((family, family), prefix)
        start, end = (words.pick(words.values[family]) for _ in range(2))
        self.statements.append(Rule((atom(edge, Constant(start), Constant(end)),)))
        near, far = Unknown(), Unknown()
        edge.examples += [(start, end), (end, near), (near, far)]
        self.edges.append(edge)
        return edge

    def keyed_part(self) -> None:
        """Rules that fill a key or invent it, where given facts may have the same key."""
        words = self.words
        keyed = self.edge("k")
        keyed.closed = True
        if words.chance(0.4, "table"):
            self.table(keyed, 2)
        self.keys.append(Rule((), (atom(keyed, Z, X), atom(keyed, Z, Y)), equality=(X, Y)))
        if words.chance(0.15):
            self.keys.append(Rule((), (atom(keyed, X, Z), atom(keyed, Y, Z)), equality=(X, Y)))
        for _ in range(words.pick((1, 2, 2, 3))):
            source = words.pick([keyed, *(each for each in words.plain() if each.families == keyed.families)])
            heads = [atom(keyed, *words.pick(((X, W), (Y, W), (Y, W), (W, X), (W, Y), (W, Variable("!V")))))]
            chooses = words.chance(0.4, "or")
            for conjoined in words.pick(((False,), (False,), (False, True))) if chooses else ():
                slot = Slot(words.pick((X, Y)), keyed.families[0], source.examples[0][0])
                heads.insert(1, replace(self.head([slot], 0.3), conjoined=conjoined))
            self.statements.append(Rule(tuple(heads), (atom(source, X, Y),), disjunctive=chooses))

    def tree(self) -> None:
        """Guarded rules that invent without end, and sometimes link distant values."""
        words = self.words
        edge = self.edge("r")
        other = words.pick((edge, self.edge("r")))
        shapes = (((Y, W),), ((Y, W),), ((X, W), (W, Y)), ((W, X),), ((Y, W), (W, Y)), ((Y, W), (X, W)))
        self.statements.append(Rule(tuple(atom(edge, *terms) for terms in words.pick(shapes)), (atom(edge, X, Y),)))
        self.statements.append(Rule((atom(other, *words.pick(((Y, X), (X, Y), (Y, Y), (X, W)))),), (atom(edge, X, Y),)))

    def uncovered_body(self) -> tuple[Variable, Body]:
        """A `not` or `!=` between the far ends of two edges, and a variable of the body."""
        words = self.words
        first, second = words.pick((((X, Y), (Y, Z)), ((X, Y), (Y, Z)), ((Y, X), (Y, Z)), ((X, Y), (Z, Y)),
                                    ((X, Y), (Z, Variable("U")))))
        edges = [words.pick(self.edges) for _ in range(3)]
        ends = words.pick(((X, Z), (Z, X)))
        tests: list[Atom | Comparison] = [atom(edges[2], *ends, negated=True), Comparison("!=", X, Z)]
        if "path" in words.features:
            tests[0] = Atom(Path(words.pick(("+", "*")), (edges[2].name,)), ends, negated=True)
        return words.pick((X, Y, Z)), (atom(edges[0], *first), atom(edges[1], *second), *words.pick((tests[:1], tests[1:], tests)))

    def nested_part(self) -> None:
        """Definitions of which each takes steps by the one before."""
        words = self.words
        self.tree()
        step = words.pick(self.edges)
        start, end = Variable("@F0"), Variable("@F1")
        for _ in range(words.pick((2, 2, 3))):
            along = (atom(step, *words.pick(((X, Y), (X, Y), (Y, X)))), *[atom(words.pick(self.edges), Y, Z)] * words.pick((0, 1)))
            rules = (Rule((Atom("m", (Y,)),), (atom(words.pick(self.edges), start, Y),)),
                     Rule((Atom("m", (Y,)),), (Atom("m", (X,)), *along)), Rule((Atom("hit", ()),), (Atom("m", (end,)),)))
            examples = step.examples
            step = self.predicate(step.families, "d")
            step.defined = True
            step.examples += examples
            self.statements.append(Definition(step.name, (start.name, end.name), rules))

    def product(self) -> None:
        """Sticky rules: the pairs of values from two endless lines."""
        words = self.words
        lines = self.edge("r"), self.edge("r")
        pairs = self.predicate(lines[0].families)
        pairs.examples += zip(*([row[1] for row in line.examples] for line in lines))
        for line in lines:
            line.closed = True
            self.statements.append(Rule((atom(line, Y, W),), (atom(line, X, Y),)))
        self.statements.append(Rule((atom(pairs, X, Y),), (atom(lines[0], Z, X), atom(lines[1], Variable("U"), Y))))
        if words.chance(0.4):
            self.statements.append(Rule((atom(pairs, *words.pick(((Y, X), (Y, W)))),), (atom(pairs, X, Y),)))

    def cycle(self) -> None:
        """A cycle through `not`: mostly an even one, which leaves a choice."""
        words = self.words
        builder = self.builder((1, 1, 2))
        slots = self.some_slots(builder, (0, 1, 1, 1, 2))
        heads = [self.head(slots, 0) for _ in range(words.pick((1, 2, 2, 2, 2)))]
        for head, rival in zip(heads, reversed(heads)):
            if len(heads) == 1:
                rival = replace(rival, terms=tuple(builder.tested_term(slot.family) for slot in slots))
            self.statements.append(Rule((head,), (*builder.body(), replace(rival, negated=True))))

    def definition(self) -> None:
        words = self.words
        source = words.pick([each for each in words.plain() if each.families])
        example = words.pick(source.examples)
        flags = [Slot(Variable(f"@F{k}"), source.families[k], example[k])
                 for k in range(min(len(example), words.pick((1, 2, 2, 3))))]
        rules: list[Rule] = []
        mark = Predicate("m", (flags[0].family,), [(flags[0].example,)])
        if words.chance(0.7):
            rules.append(Rule((atom(mark, flags[0].variable),)))
            for _ in range(words.pick((0, 1, 1, 1, 2))):
                builder = self.inner_builder(flags, mark, (1, 1, 2))
                for slot in [each for each in builder.of_family(mark.families[0]) if not each.computed][-1:]:
                    rules.append(Rule((head_of(mark, [slot]),), builder.body()))
        for _ in range(words.pick((1, 1, 1, 2))):
            builder = self.inner_builder(flags, mark if rules and rules[0].head[0].terms else None, (0, 0, 1, 1))
            if not builder.literals:
                builder.comparison()
            rules.append(Rule((Atom("hit", ()),), builder.body()))
        defined = self.predicate(tuple(flag.family for flag in flags), "d")
        defined.defined = True
        defined.examples.append(tuple(flag.example for flag in flags))
        self.statements.append(Definition(defined.name, tuple(flag.variable.name for flag in flags), tuple(rules)))

    def inner_builder(self, flags: list[Slot], mark: Predicate | None, atoms: tuple[int, ...]) -> BodyBuilder:
        builder = BodyBuilder(self.words, flags)
        if mark:
            family, (example,) = mark.families[0], self.words.recent(mark.examples)
            tested = atoms[0] == 0 and len(flags) > 1 and flags[-1].family is family and self.words.chance(0.6)
            term: Term = flags[-1].variable if tested else builder.new_slot(family, example)
            if self.words.chance(0.08):
                builder.slots = list(flags)
                term = Constant(self.words.value(family))
            builder.literals.append(atom(mark, term))
            if self.words.chance(0.6):  # the rest is about the marked value
                builder.slots = builder.slots[1:] or builder.slots
        return builder.fill(self.words.pick(atoms))

    def equality(self) -> None:
        """Mostly on an argument that holds an unknown value, since two constants clash."""
        words = self.words
        places = [(each, k) for each in words.plain() for k in range(len(each.families))]
        open_places = [(each, k) for each, k in places if any(isinstance(row[k], Unknown) for row in each.examples)]
        predicate, k = words.pick(open_places or places)
        terms = [Variable(f"K{i}") for i in range(len(predicate.families))]
        if len(terms) > 1 and words.chance(0.5):
            body = tuple(atom(predicate, *terms[:k], value, *terms[k + 1:]) for value in (X, Y))
            self.statements.append(Rule((), body, equality=(X, Y)))
            return
        builder = BodyBuilder(words)
        row: Row = words.pick([row for row in predicate.examples if isinstance(row[k], Unknown)] or predicate.examples)
        merged = builder.new_slot(predicate.families[k], row[k])
        builder.literals.append(atom(predicate, *(merged if i == k else builder.term(family, row[i], False)
                                                  for i, family in enumerate(predicate.families))))
        other, _ = builder.fill(words.pick((0, 1))).operand(predicate.families[k], builder.slots[0])
        assert isinstance(other, (Variable, Constant))
        self.statements.append(Rule((), builder.body(), equality=(merged, other)))

    def several_names(self) -> None:
        words = self.words
        for _ in range(words.pick((1, 1, 2))):
            if words.chance(0.4):
                first, second = map(Constant, words.random.sample(words.values[Family.TEXT], 2))
                self.statements.append(Rule(equality=(first, second), merges_names=True))
            else:
                self.equality()
                rule = self.statements.pop()
                assert isinstance(rule, Rule)
                self.statements.append(replace(rule, merges_names=True))

    def constraint(self) -> None:
        builder = self.builder((1, 2))
        slot = self.words.pick(builder.slots)
        builder.literals.append(Comparison("=", slot.variable, Constant(self.words.value(slot.family))))
        if not self.words.features & {"or", "cycle"}:  # there is one model, and most such programs should keep it
            builder.any_atom(negated="negation" in self.words.features)
        self.statements.append(Rule((), builder.body()))

    def query(self) -> Query:
        words = self.words
        # A parameter that meets a mixed argument is text.
        mixed = len(self.families) > 1 and bool(words.features & RANGING)
        if self.theme == "uncovered" and words.chance(0.75):
            variable, body = self.uncovered_body()
            return Query((Clause(words.pick(((), (variable,))), (*body, *self.required)),), words.pick(("certain", "possible")))
        clauses: list[Clause] = []
        families: list[Family] | None = None
        for _ in range(words.pick((1, 1, 1, 1, 2))):
            builder = BodyBuilder(words, parameters="parameter" in words.features and not mixed)
            builder.fill(words.pick((1, 1, 1, 2, 2, 3)))
            slots = [slot for slot in self.some_slots(builder, (0, 1, 1, 2, 2, 3))
                     if not isinstance(slot.example, Unknown) or words.chance(0.5, "equality")]
            if families in (None, [slot.family for slot in slots]):
                families = [slot.family for slot in slots]
                clauses.append(Clause(tuple(slot.variable for slot in slots), (*builder.body(), *self.required)))
        return Query(tuple(clauses), words.pick(("certain", "possible")))

    def unrelated(self) -> None:
        """Rules for new predicates. If a flag can range over all terms, they add no term."""
        words = self.words
        ranges = words.features & RANGING
        words.features -= {"arithmetic", *RANGING, *(("call", "aggregate") if ranges else ())}
        words.predicates = [each for each in words.plain() if each.name[0] == "s"] if ranges else words.plain()
        builder = self.builder((2,))
        slots = self.some_slots(builder, (1, 2))
        head = self.head(slots, 0)
        self.statements.append(Rule((head,), builder.body()))
        if not ranges and words.chance(0.4):
            self.statements.append(Rule((replace(head, terms=(W, *head.terms[:-1])[:len(slots)]),), (head,))
                                   if len({slot.family for slot in slots}) == 1 else Rule((head,), (head,)))


def generate(seed: int) -> Program:
    return Generator(seed).program()
