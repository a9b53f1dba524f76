"""Rules, and the beginning of their chase, which tells the generator what is worth asking."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

# The chase is cut at this many facts, and counts as endless once a rule has invented from its own values this often.
MAX_FACTS = 120
MAX_NESTING = 3


def is_variable(term: str) -> bool:
    return term[0].isupper()


def is_existential(term: str) -> bool:
    return term[0] == "!"


def is_null(term: str) -> bool:
    return term[0] == "_"


@dataclass(frozen=True)
class Atom:
    """The predicate may be a path in brackets."""

    predicate: str
    terms: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.predicate}({', '.join(self.terms)})"

    def renamed(self, names: dict[str, str]) -> "Atom":
        return Atom(self.predicate, tuple(names.get(term, term) for term in self.terms))

    def covers(self, terms: Iterable[str]) -> bool:
        return set(terms) <= set(self.terms)


def variables(atoms: Iterable[Atom]) -> list[str]:
    return list(dict.fromkeys(term for atom in atoms for term in atom.terms if is_variable(term)))


def listed(parts: Iterable[object]) -> str:
    return ", ".join(map(str, parts))


@dataclass(frozen=True)
class Rule:
    disjuncts: list[list[Atom]]
    body: list[Atom]
    negated: list[Atom] = field(default_factory=list)

    @property
    def head(self) -> list[Atom]:
        return [atom for disjunct in self.disjuncts for atom in disjunct]

    @property
    def invents(self) -> bool:
        return any(is_existential(term) for atom in self.head for term in atom.terms)

    @property
    def guarded(self) -> bool:
        return any(atom.covers(variables(self.body)) for atom in self.body)

    def __str__(self) -> str:
        head = " or ".join(f"({listed(part)})" if len(part) > 1 and len(self.disjuncts) > 1 else listed(part)
                           for part in self.disjuncts)
        return f"{head} :- {listed([*self.body, *(f'not {atom}' for atom in self.negated)])}."


def matches(body: Sequence[Atom], facts: Sequence[Atom], bound: dict[str, str]) -> Iterator[dict[str, str]]:
    if not body:
        yield bound
        return
    for fact in facts:
        if fact.predicate == body[0].predicate:
            extended = dict(bound)
            if all((extended.setdefault(term, value) if is_variable(term) else term) == value
                   for term, value in zip(body[0].terms, fact.terms)):
                yield from matches(body[1:], facts, extended)


class Chase:
    """The first facts of the Skolem chase that takes every disjunct and ignores `not`. It only guides the generator."""

    def __init__(self, given: Sequence[Atom], rules: Sequence[Rule]) -> None:
        self.facts = list(given)
        self.fired: set[int] = set()
        self.endless = False
        self._known = set(given)
        self._ancestry: dict[str, tuple[int, ...]] = {}
        # The list grows while it is read. Each fact meets those up to itself, so each match is found at its last fact.
        for index, fact in enumerate(self.facts):
            if len(self.facts) > MAX_FACTS or self.endless:
                break
            earlier = self.facts[:index + 1]
            for number, rule in enumerate(rules):
                found = (match for atom in rule.body if atom.predicate == fact.predicate
                         for start in matches([atom], [fact], {}) for match in matches(rule.body, earlier, start))
                for values in dict.fromkeys(tuple(sorted(match.items())) for match in itertools.islice(found, MAX_FACTS)):
                    self._fire(number, rule, dict(values))

    def _fire(self, number: int, rule: Rule, match: dict[str, str]) -> None:
        self.fired.add(number)
        ancestry = (*max((self._ancestry.get(value, ()) for value in match.values()), key=len, default=()), number)
        for atom in rule.head:
            for term in atom.terms:
                if is_existential(term) and term not in match:
                    match[term] = f"_{len(self._ancestry)}"
                    self._ancestry[match[term]] = ancestry
                    self.endless |= ancestry.count(number) > MAX_NESTING
            if (fact := atom.renamed(match)) not in self._known:
                self._known.add(fact)
                self.facts.append(fact)


def needs_every_rule(predicate: str, rules: Sequence[Rule]) -> bool:
    needed, unused = {predicate}, list(rules)
    while used := [rule for rule in unused if any(atom.predicate in needed for atom in rule.head)]:
        needed |= {atom.predicate for rule in used for atom in rule.body + rule.negated}
        unused = [rule for rule in unused if rule not in used]
    return not unused


Position = tuple[str, int]


def positions(term: str, atoms: Iterable[Atom]) -> set[Position]:
    return {(atom.predicate, index) for atom in atoms for index, other in enumerate(atom.terms) if other == term}


def is_sticky(rules: Sequence[Rule]) -> bool:
    """The marking procedure of Calì, Gottlob and Pieris, "Towards More Expressive Ontology Languages"."""
    marked: set[Position] = set()
    while True:
        before = len(marked)
        for rule in rules:
            for variable in variables(rule.body):
                if any(variable not in atom.terms or positions(variable, [atom]) & marked for atom in rule.head):
                    if sum(atom.terms.count(variable) for atom in rule.body) > 1:
                        return False
                    marked |= positions(variable, rule.body)
        if len(marked) == before:
            return True


def reached(start: Iterable[Position], rules: Sequence[Rule]) -> set[Position]:
    """The positions to which rules can copy a value from these."""
    found = set(start)
    while True:
        more = {position for rule in rules for variable in variables(rule.body) if positions(variable, rule.body) & found
                for position in positions(variable, rule.head)}
        if more <= found:
            return found
        found |= more
