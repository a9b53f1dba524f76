"""Draws rule bodies. Each is built around an example match, so that most bodies match or narrowly miss."""

from dataclasses import dataclass, field
from random import Random
from typing import TypeVar

from relations import Undetermined
from routines import call
from syntax import Aggregate, Atom, Body, Comparison, Constant, Expression, Function, Literal, Operation, Path, Term, Variable
from values import Family, Known, Value, Row, Unknown, Value, calculate, compare

T = TypeVar("T")

OUTSIDERS: dict[Family, Known] = {Family.NUMBER: 7, Family.TEXT: "z", Family.TIME: "2020-01-09"}  # in no stated fact
RANGING = {"path", "definition"}  # the features with which a variable can range over all terms
COMPARISONS = ("=", "!=", "!=", "<", "<=", ">", ">=")


@dataclass
class Predicate:
    name: str
    families: tuple[Family, ...]
    examples: list[Row]
    defined: bool = False
    closed: bool = False  # no other rule derives it, which would take the program out of its class


@dataclass
class Vocabulary:
    """What a program is drawn from. Each has only some features, so that those meet often."""

    random: Random
    features: set[str]
    values: dict[Family, list[Known]]
    predicates: list[Predicate] = field(default_factory=list)

    def chance(self, probability: float, feature: str | None = None) -> bool:
        return (feature is None or feature in self.features) and self.random.random() < probability

    def pick(self, choices: list[T] | tuple[T, ...]) -> T:
        return choices[int(self.random.random() * len(choices))]

    def recent(self, choices: list[T]) -> T:
        """Prefers the last ones, so that rules build on each other."""
        return choices[int(self.random.random() ** 0.6 * len(choices))]

    def value(self, family: Family) -> Known:
        return OUTSIDERS[family] if self.chance(0.12) else self.pick(self.values[family])

    def plain(self) -> list[Predicate]:
        return [predicate for predicate in self.predicates if not predicate.defined]


@dataclass
class Slot:
    """A variable, with its value in the example match."""

    variable: Variable
    family: Family
    example: Value
    computed: bool = False


class BodyBuilder:
    def __init__(self, vocabulary: Vocabulary, flags: list[Slot] | None = None, parameters: bool = False) -> None:
        self.words = vocabulary
        self.slots = list(flags or [])
        self.in_definition = flags is not None
        self.parameters = parameters
        self.literals: list[Literal] = []
        self.names = 0
        self.depth = 0  # of the braces around it

    def body(self) -> Body:
        return tuple(self.words.random.sample(self.literals, len(self.literals)))

    def fill(self, atoms: int) -> "BodyBuilder":
        words = self.words
        for _ in range(atoms):
            self.any_atom()
        if words.chance(0.35, "arithmetic"):
            self.computation()
            if words.chance(0.5):
                self.any_atom(negated=words.chance(0.4, "negation"))
        if words.chance(0.4, "call"):
            self.call()
        if not self.in_definition and words.chance((0.35, 0.08, 0)[self.depth], "aggregate"):
            self.aggregate()
        if words.chance(0.3, "comparison"):
            self.comparison()
        if words.chance(0.35, "negation"):
            self.any_atom(negated=True)
        return self

    def any_atom(self, negated: bool = False) -> None:
        words = self.words
        defined = [predicate for predicate in words.predicates if predicate.defined]
        if defined and words.chance(0.35, "definition"):
            self.atom(words.recent(defined), negated)
        elif words.chance(0.35, "path"):
            self.path(negated)
        else:
            self.atom(words.recent(words.plain()), negated)

    def atom(self, predicate: Predicate, negated: bool = False) -> None:
        known = [slot.example for slot in self.slots]
        joining = [row for row in predicate.examples if any(value in known for value in row)]
        row = self.words.pick(joining or predicate.examples)
        self.add(predicate.name, predicate.families, row, negated, predicate.defined)

    def add(self, predicate: str | Path, families: tuple[Family, ...], row: Row, negated: bool, defined: bool) -> None:
        terms = tuple(self.tested_term(family) if negated else self.term(family, value, defined)
                      for family, value in zip(families, row))
        self.literals.append(Atom(predicate, terms, negated))

    def name(self, prefix: str = "X") -> Variable:
        self.names += 1
        return Variable(f"{prefix}{'L' * self.depth}{self.names}")

    def new_slot(self, family: Family, example: Value, computed: bool = False) -> Variable:
        self.slots.append(Slot(self.name(), family, example, computed))
        return self.slots[-1].variable

    def of_family(self, family: Family) -> list[Slot]:
        return [slot for slot in self.slots if slot.family is family]

    def constant(self, value: Known) -> Constant:
        # The column that a parameter meets may be unable to read a fraction.
        return Constant(value, self.parameters and isinstance(value, (int, str)) and self.words.chance(0.5))

    def term(self, family: Family, value: Value, defined: bool) -> Term:
        words = self.words
        kin = self.of_family(family)
        same = [slot for slot in kin if slot.example == value]
        if kin and defined and words.chance(0.6 if kin[-1].computed else 0.2):
            return kin[-1].variable
        if same and words.chance(0.75):
            return words.pick(same).variable
        if kin and words.chance(0.06):
            return words.pick(kin).variable
        if words.chance(0.25 if defined else 0.12):
            return self.constant(value if isinstance(value, (int, str)) and words.chance(0.7) else words.value(family))
        return self.name("_") if words.chance(0.1) else self.new_slot(family, value)

    def tested_term(self, family: Family) -> Term:
        kin = self.of_family(family)
        if kin and self.words.chance(0.7):
            return self.words.recent(kin).variable
        return self.constant(self.words.value(family)) if self.words.chance(0.6) else self.name("_")

    def path(self, negated: bool) -> None:
        words = self.words
        edges = [each for each in words.predicates if len(each.families) == 2 and each.families[0] is each.families[1]
                 and (not each.defined or words.chance(0.3))]
        families = words.pick(edges).families
        path, row = self.expression_over([each for each in edges if each.families == families], 2)
        self.add(path if isinstance(path, Path) else Path("+", (path,)), families, row, negated, True)

    def expression_over(self, edges: list[Predicate], depth: int) -> tuple[Path | str, Row]:
        """A path expression, and two ends that it may well connect."""
        words = self.words
        if depth == 0 or (depth == 1 and words.chance(0.6)):
            edge = words.recent(edges)
            return edge.name, words.pick(edge.examples)
        operator = words.pick(("*", "*", "+", "+", "?", "^", "|", "/"))
        part, row = self.expression_over(edges, depth - 1)
        if operator not in "|/":
            return Path(operator, (part,)), row[::-1] if operator == "^" else row
        other, last = self.expression_over(edges, depth - 1)
        return Path(operator, (part, other)), (row[0], last[1]) if operator == "/" else row

    def operand(self, family: Family, besides: Slot) -> tuple[Expression, Value]:
        others = [slot for slot in self.of_family(family) if slot is not besides]
        if others and self.words.chance(0.6):
            slot = self.words.pick(others)
            return slot.variable, slot.example
        value = self.words.value(family)
        return self.constant(value), value

    def comparison(self) -> None:
        if not self.slots:
            return
        slot = self.words.recent(self.slots)
        other, value = self.operand(slot.family, slot)
        true = [operator for operator in COMPARISONS if compare(operator, slot.example, value)]
        operator = self.words.pick(true if self.words.chance(0.85) else COMPARISONS)
        self.literals.append(Comparison(operator, slot.variable, other))

    def computation(self) -> None:
        words = self.words
        usable = [slot for slot in self.slots if slot.family is not Family.TIME]
        if not usable:
            return
        slot = words.pick(usable)
        example: Value | None
        if slot.family is Family.TEXT:
            operation, example = Operation("||", slot.variable, Constant("b")), calculate("||", slot.example, "b")
        else:
            operation, example = self.arithmetic(slot)
        if slot.family is Family.NUMBER and words.chance(0.2):
            self.literals.append(Comparison(words.pick(COMPARISONS), operation, Constant(words.value(slot.family))))
            return
        target = self.new_slot(slot.family, words.value(slot.family) if example is None else example, computed=True)
        self.literals.append(Comparison("=", target, operation))
        if slot.family is Family.NUMBER and words.features & RANGING and words.chance(0.6):
            # The result may become a term of a fact, and so an operand again.
            self.literals.append(Comparison("<", Operation("*", target, target), Constant(30)))

    def arithmetic(self, slot: Slot) -> tuple[Operation, Value | None]:
        words = self.words
        other, value = self.operand(slot.family, slot)
        if not self.may_fail() or not words.chance(0.7, "division"):
            operator = words.pick(("+", "+", "-", "*"))
            return Operation(operator, slot.variable, other), calculate(operator, slot.example, value)
        if words.chance(0.3):
            self.literals.append(Comparison("!=", slot.variable, Constant(0)))
        return Operation("/", other, slot.variable), None if slot.example == 0 else calculate("/", value, slot.example)

    def may_fail(self) -> bool:
        return not self.in_definition and self.depth == 0

    def typed_slots(self) -> list[Slot]:
        """In a definition, a call takes what only a flag supplies as text."""
        names = {each.name for each in self.words.plain()}
        joined = {term for each in self.literals if isinstance(each, Atom) and not each.negated and each.predicate in names
                  for term in each.terms}
        return [slot for slot in self.slots if slot.variable in joined or not self.in_definition]

    def function_of(self, slot: Slot, scalar: bool = False) -> tuple[Function, Family]:
        words, value = self.words, slot.variable
        other = self.operand(slot.family, slot)[0] if words.chance(0.5) and not self.parameters and not self.in_definition else value
        choices = [Function(words.pick(("greatest", "least")), (value, other))]
        if slot.family is Family.NUMBER:
            whole = Function("::integer", (Function("floor", (value,)),))
            choices += [Function("abs", (value,)), Function("::integer", (value,)), Function("abs", (Operation("-", whole, Constant(2)),)),
                        *[Function("generate_series", (whole, Constant(2)))] * (not scalar) * 2]
            if self.may_fail() and not scalar and "division" in words.features:
                choices.append(Function("div", (Constant(5), Function("::numeric", (value,)))))
        elif slot.family is Family.TEXT:
            if words.chance(0.3) and any(Family.NUMBER in each.families for each in words.predicates):
                return Function("length", (value,)), Family.NUMBER
            choices = [Function("lower", (value,)), Function("upper", (value,)), Function("substring", (value, Constant("b"))),
                       *[Function("regexp_split_to_table", (Function("lower", (value,)), Constant("")))] * (not scalar) * 2]
        else:
            choices = [Function("::date", (value,)), Function("date_pli", (Function("::date", (value,)), Constant(1)))]
        return words.pick(choices), slot.family

    def example_of(self, expression: Expression) -> Known | None:
        if isinstance(expression, Function):
            operands = tuple(value for value in map(self.example_of, expression.operands) if value is not None)
            try:
                return next(iter(call(expression.name, operands)), None) if len(operands) == len(expression.operands) else None
            except (Undetermined, ZeroDivisionError):
                return None
        examples = [slot.example for slot in self.slots if slot.variable == expression]
        value = expression.value if isinstance(expression, Constant) else examples[0] if examples else None
        return None if isinstance(value, Unknown) else value

    def call(self) -> None:
        words = self.words
        typed = self.typed_slots()
        if not typed:
            return
        slot = words.pick(typed)
        if slot.family is Family.TEXT and words.chance(0.4):
            operator, pattern = words.pick((("like", "a%"), ("like", "_"), ("ilike", "%b"), ("not like", "%b"), ("~", "^[ab]")))
            self.literals.append(Comparison(operator, slot.variable, Constant(pattern)))
            return
        function, family = self.function_of(slot)
        example = self.example_of(function)
        if words.chance(0.25):
            self.literals.append(Comparison(words.pick(COMPARISONS), function, Constant(words.pick(words.values[family]))))
            return
        target = self.new_slot(family, words.value(family) if example is None else example, computed=True)
        self.literals.append(Comparison("=", target, function))
        if words.chance(0.3):
            self.any_atom(negated=words.chance(0.4, "negation"))

    def aggregate(self) -> None:
        """Its group is what the braces share with the body so far, and sometimes a variable that only they bind."""
        words = self.words
        inner = BodyBuilder(words, parameters=self.parameters)
        inner.depth, inner.slots = self.depth + 1, words.random.sample(self.slots, min(len(self.slots), words.pick((0, 1, 1, 2))))
        shared = len(inner.slots)
        own = inner.fill(words.pick((1, 1, 1, 2))).slots[shared:]
        counts = any(Family.NUMBER in each.families for each in words.predicates) or not words.features & RANGING
        arguments: tuple[Expression, ...] = ()
        name, family = "count", Family.NUMBER
        if own and (not counts or words.chance(0.8)):
            slot = words.pick(own)
            argument: Expression
            argument, kind = slot.variable, slot.family
            if words.chance(0.2, "call"):
                argument, kind = inner.function_of(slot, scalar=True)
            names = {Family.NUMBER: ("sum", "sum", "sum", "avg"), Family.TEXT: ("string_agg",), Family.TIME: ()}[kind]
            name = words.pick(("min", "max", *names, *["count"] * counts))
            if kind is Family.NUMBER and words.chance(0.3, "arithmetic"):
                argument = Operation(words.pick(("*", "-")), argument, inner.operand(kind, slot)[0])
            arguments = (argument, Constant("x")) if name == "string_agg" else (argument,)
            family = Family.NUMBER if name == "count" else kind
        elif not counts:
            return
        sees_invented = bool(words.features & {"invention", "endless"})
        distinct = bool(arguments) and name not in ("min", "max") and words.chance(0.7 if sees_invented else 0.25)
        aggregate = Aggregate(name, arguments, inner.body(), distinct)
        if own[1:] and not own[0].computed and words.chance(0.3):
            self.slots.append(own[0])
        example = words.pick((1, 2)) if name == "count" else words.pick(words.values[family])
        if words.chance(0.35):
            kin = [slot for slot in self.of_family(family) if slot not in own]
            bound: Term = words.pick(kin).variable if kin and words.chance(0.3) else Constant(example)
            self.literals.append(Comparison(words.pick(("<", "<=", "<=", ">=", "!=", "=")), bound, aggregate))
        else:
            self.literals.append(Comparison("=", self.new_slot(family, example, computed=True), aggregate))
