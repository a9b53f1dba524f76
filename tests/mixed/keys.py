"""Strongly non-conflicting keys, by Definitions 6.9 and 6.11 of Gottlob, Hernich, Kupke and Lukasiewicz."""

from collections import Counter
from collections.abc import Iterable
from itertools import combinations

from syntax import Atom, Program, Rule, Variable, is_invented, variables_of
from values import Row, Unknown, Value

Key = tuple[int, ...]
Keys = dict[str, set[Key]]
Position = tuple[str, int]


def key_of(rule: Rule) -> tuple[str, Key] | None:
    """Of an equality between the one argument in which two atoms of distinct variables differ."""
    atoms = [each for each in rule.body if isinstance(each, Atom) and not each.negated]
    if rule.merges_names or len(rule.body) != 2 or len(atoms) != 2 or atoms[0].predicate != atoms[1].predicate:
        return None
    pairs = list(zip(atoms[0].terms, atoms[1].terms))
    variables = {term for pair in pairs for term in pair if isinstance(term, Variable)}
    if [set(pair) for pair in pairs if pair[0] != pair[1]] != [set(rule.equality or ())] or len(variables) != len(pairs) + 1:
        return None
    return str(atoms[0].predicate), tuple(k for k, (left, right) in enumerate(pairs) if left == right)


def given_positions(atom: Atom) -> Key:
    return tuple(k for k, term in enumerate(atom.terms) if not is_invented(term))


def is_fact(rule: Rule) -> bool:
    return bool(rule.head) and not rule.body and not rule.disjunctive and not any(
        is_invented(term) for atom in rule.head for term in atom.terms)


def conflicts(rule: Rule, keys: Keys) -> bool:
    keyed = [(atom, key) for atom in rule.head for key in keys.get(str(atom.predicate), ())]
    uses = Counter(term for atom in rule.head for term in atom.terms if is_invented(term))
    return any(set(key) < set(given_positions(atom)) or max(uses.values(), default=1) > 1 for atom, key in keyed)


def held_at(rule: Rule, positions: set[Position]) -> set[str]:
    return {term.name for atom in rule.body if isinstance(atom, Atom) and not atom.negated
            for k, term in enumerate(atom.terms) if isinstance(term, Variable) and (atom.predicate, k) in positions}


def non_conflicting_keys(program: Program) -> Keys:
    """None at all, unless each equality is such a key."""
    keys: Keys = {}
    for found in (key_of(rule) for rule in program.rules() if rule.equality):
        if found is None:
            return {}
        keys.setdefault(found[0], set()).add(found[1])
    rules = [rule for rule in program.rules() if rule.head and not is_fact(rule)]
    determined = {(name, k) for name, own in keys.items() for key in own for k in range(len(key) + 1) if k not in key}
    while more := {(str(atom.predicate), k) for rule in rules for atom in rule.head for k, term in enumerate(atom.terms)
                   if isinstance(term, Variable) and term.name in held_at(rule, determined)} - determined:
        determined |= more
    negates = any(name in held_at(rule, determined) for rule in rules for atom in rule.body
                  if isinstance(atom, Atom) and atom.negated for name in variables_of(atom))
    return {} if negates or any(conflicts(rule, keys) for rule in rules) else keys


def merged(facts: Iterable[tuple[str, Row]], keys: Keys) -> list[tuple[str, Row]] | None:
    """The given facts once the keys have filled in their NULLs, or None if two constants clash."""
    facts = list(dict.fromkeys(facts))
    for (name, row), (other, second) in combinations(facts, 2):
        if name == other and any(all(row[k] == second[k] for k in key) for key in keys.get(name, ())):
            pair: tuple[Value, Value] = next(pair for pair in zip(row, second) if pair[0] != pair[1])
            kept, lost = sorted(pair, key=lambda value: isinstance(value, Unknown))
            if not isinstance(lost, Unknown):
                return None
            return merged(((each, tuple(kept if value is lost else value for value in values)) for each, values in facts), keys)
    return facts
