"""The families. Each yields candidates, and a seed's question is the first that is in the family's classes."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from random import Random

from generator import queries
from generator.logic import Atom, Rule, is_existential, is_null, is_sticky, listed, matches, reached
from generator.programs import Body, Choices, Program, Signature, dense_programs, programs
from generator.queries import Query
from harness.server import literal


@dataclass(frozen=True)
class Question:
    """The statements make the ontology o. The call is timed, after the setup."""

    statements: list[str]
    call: str
    setup: str = ""
    # A statement that has to return the same rows, unless it fails.
    check: str | None = None

    def preparation(self) -> str:
        text = literal("".join(f"\n  {statement}" for statement in self.statements) + "\n")
        return f"SELECT ontology_create('o');\nSELECT ontology_add('o', {text});\n{self.setup}"


@dataclass(frozen=True)
class Family:
    candidates: Callable[[Random], Iterator[Question]]
    # Classes of ontology_classify. Being outside a narrower one keeps a family from repeating another.
    inside: Sequence[str] = ()
    outside: Sequence[str] = ()


def statements(program: Program, more: Iterable[object] = ()) -> list[str]:
    """An atom that the rest adds may have a predicate that the program lacks, so those are declared."""
    used = {atom.predicate for atom in program.facts} | {atom.predicate for rule in program.rules for atom in rule.head + rule.body}
    return [" ".join(f"{fact}." for fact in program.facts), *map(str, program.rules),
            *(rule for name, rule in zip(program.signature.arities, program.signature.declarations()) if name not in used),
            *map(str, more)]


def answers(query: Query, mode: str = "certain", ontology: str = "o", text: str | None = None) -> str:
    arguments = f"'{ontology}', {text or literal(str(query))}" + ("" if mode == "certain" else f", mode => '{mode}'")
    if query.answer:
        return f"SELECT array_to_string(answer, '|') FROM ontology_answer({arguments});"
    return f"SELECT ontology_ask({arguments});"


def any_mode(random: Random) -> str:
    return random.choice(("certain", "possible"))


def plain(shape: Body, random: Random) -> Iterator[Question]:
    for program in programs(random, shape):
        yield Question(statements(program), answers(queries.conjunctive(random, program)))


def tainted(random: Random) -> Iterator[Question]:
    """One equality, which merges an invented value."""
    may_clash = random.random() < 0.2
    for program in programs(random, random.choice((Body.LINEAR, Body.LINEAR, Body.GUARDED))):
        for _ in range(3):
            body = [program.signature.atom("XZ", ["Y"]), program.signature.atom("XU", ["V"])]
            if not all("X" in atom.terms for atom in body):
                continue
            found = itertools.islice(matches(body, program.chase.facts, {}), 200)
            invented = [is_null(match["Y"]) or is_null(match["V"]) for match in found if match["Y"] != match["V"]]
            if any(invented) and (may_clash or all(invented)):
                yield Question(statements(program, [f"Y = V :- {listed(body)}."]), answers(queries.conjunctive(random, program)))


def choosing(choices: Choices, random: Random) -> Iterator[Question]:
    def wanted(rules: Sequence[Rule]) -> bool:
        return choices is Choices.ATOMS or any(len(rule.disjuncts) > 1 and len(rule.disjuncts[0]) > 1 for rule in rules)

    for program in programs(random, Body.GUARDED, choices, wanted):
        constraints = [queries.covered(random, program).constraint()] if random.random() < 0.25 else []
        yield Question(statements(program, constraints), answers(queries.covered(random, program), any_mode(random)))


def keyed(random: Random) -> Iterator[Question]:
    """Definition 6.11 and Theorem 6.14 of Gottlob, Hernich, Kupke and Lukasiewicz, with a key on invented values."""
    for program in programs(random, Body.GUARDED, Choices.ATOMS):
        for predicate in program.signature.predicates(least_arity=2):
            arity = program.signature.arities[predicate]
            key = random.sample(range(arity), random.randint(1, arity - 1))
            rest = [index for index in range(arity) if index not in key]
            heads = [atom for rule in program.rules for atom in rule.head if atom.predicate == predicate]
            if not heads or not all(any(map(is_existential, atom.terms)) for atom in heads):
                continue
            one, other = (Atom(predicate, tuple("XYZ"[i] if i in key else names[i] for i in range(arity))) for names in ("XYZ", "UVW"))
            equality = f"{listed(f'{one.terms[i]} = {other.terms[i]}' for i in rest)} :- {one}, {other}."
            facts = {(fact.predicate, *(fact.terms[i] for i in key)) if fact.predicate == predicate else fact: fact
                     for fact in program.facts}
            given = replace(program, facts=list(facts.values())) if random.random() < 0.9 else program
            determined = reached(((predicate, index) for index in rest), program.rules)
            constraints = [queries.covered(random, program, determined).constraint()] if random.random() < 0.25 else []
            # Possible answers are promised only where the key cannot change them, as when every head invents its key.
            idle = all(any(is_existential(atom.terms[i]) for i in key) for atom in heads)
            yield Question(statements(given, [equality, *constraints]),
                           answers(queries.covered(random, program, determined), any_mode(random) if idle else "certain"))


def nested(shape: Body, random: Random) -> Iterator[Question]:
    for program in programs(random, shape):
        # Walks over other predicates would seldom reach an invented value.
        walked = Signature(random, {fact.predicate: len(fact.terms) for fact in program.chase.facts if any(map(is_null, fact.terms))})
        if not set(walked.predicates(least_arity=2)).isdisjoint(program.goals):
            chain = queries.nested(walked, "d")
            yield Question(statements(program, chain), answers(queries.using(walked, chain[-1], random.choice((0, 0, 1)))))


def containment(random: Random) -> Iterator[Question]:
    """A query in itself, in itself with one more rule in some definition, the reverse of that, or in an unrelated one."""
    shape = random.choice((None, None, Body.LINEAR, Body.GUARDED))
    program = next(programs(random, shape)) if shape else None
    signature = program.signature if program else Signature.drawn(random)
    chain, columns = queries.nested(signature, "d"), random.randint(0, 2)
    narrower = queries.using(signature, chain[-1], columns)
    kind = random.choice(("itself", "wider", "narrower", "unrelated"))
    if kind == "itself":
        others, wider = [], narrower
    elif kind == "unrelated":
        others = queries.nested(signature, "e")
        wider = queries.using(signature, others[-1], columns)
    else:
        others = [replace(old, name="e" + old.name[1:], rules=[rule.replace("d", "e") for rule in old.rules]) for old in chain]
        random.choice(others).rules.append(f"u(Y) :- u(X), {signature.atom('W', 'XY')}.")
        wider = replace(narrower, atoms=[Atom(others[-1].name, narrower.atoms[0].terms), *narrower.atoms[1:]])
    if kind == "narrower":
        wider, narrower = narrower, wider
    yield Question([*signature.declarations(), *map(str, [*(program.rules if program else []), *chain, *others])],
                   f"SELECT ontology_contains('o', {literal(str(wider))}, {literal(str(narrower))});",
                   check="SELECT true;" if kind in ("itself", "wider") else None)


def rewritten(program: Program, query: Query, target: str) -> Question:
    """The rewriting runs on the facts alone, and has to give the query's answers."""
    rewriting = f"ontology_rewrite('o', {literal(str(query))}, '{target}')"
    if target != "sql":
        facts = " ".join([*(f"{fact}." for fact in program.facts), *program.signature.declarations()])
        return Question(statements(program), answers(query, ontology="facts", text=rewriting),
                        f"SELECT ontology_create('facts');\nSELECT ontology_add('facts', {literal(facts)});\n", answers(query))
    setup = [f"CREATE TABLE {name} ({listed(f'c{i} text NOT NULL' for i in range(arity))}); SELECT ontology_bind('o', '{name}', '{name}');\n"
             for name, arity in program.signature.arities.items()]
    setup += [f"INSERT INTO {fact.predicate} VALUES ({listed(map(literal, fact.terms))});\n" for fact in program.facts]
    return Question([str(rule) for rule in program.rules],
                    f"SELECT format('{'%s' if query.answer else 'SELECT EXISTS (%s)'}', {rewriting}) \\gexec", "".join(setup), answers(query))


def sticky(target: str | None, random: Random) -> Iterator[Question]:
    for program in programs(random, Body.STICKY, wanted=lambda rules: not all(rule.guarded for rule in rules) and is_sticky(rules)):
        query = queries.conjunctive(random, program)
        yield rewritten(program, query, target) if target else Question(statements(program), answers(query))


def frontier_guarded_datalog(random: Random) -> Iterator[Question]:
    for program in dense_programs(random) if random.random() < 0.5 else programs(random, Body.FRONTIER_GUARDED):
        yield rewritten(program, queries.conjunctive(random, program), "datalog")


def uncovered(choices: Choices, paths: bool, random: Random) -> Iterator[Question]:
    """In the query, or for a third of the seeds in a constraint."""
    constrains = random.random() < 1 / 3
    for program in programs(random, Body.GUARDED, choices):
        if (query := queries.uncovered(random, program, paths)) and (not paths or "[" in str(query)):
            asked = queries.covered(random, program) if constrains else query
            yield Question(statements(program, [query.constraint()] if constrains else []), answers(asked, any_mode(random)))


FAMILIES = {
    "linear": Family(partial(plain, Body.LINEAR), ["linear"]),
    "guarded": Family(partial(plain, Body.GUARDED), ["guarded"], ["linear"]),
    "frontier-guarded": Family(partial(plain, Body.FRONTIER_GUARDED), ["frontier_guarded"], ["guarded"]),
    "weakly-guarded": Family(partial(plain, Body.ANY), ["weakly_guarded"], ["frontier_guarded"]),
    "warded": Family(partial(plain, Body.ANY), ["warded"], ["frontier_guarded"]),
    "shy": Family(partial(plain, Body.ANY), ["shy"], ["frontier_guarded"]),
    "safely-tainted": Family(tainted, ["warded", "safely_tainted"]),
    "choices": Family(partial(choosing, Choices.ATOMS), ["guarded"]),
    "keys": Family(keyed, ["guarded", "strongly_non_conflicting"]),
    "conjunctions": Family(partial(choosing, Choices.CONJUNCTIONS)),
    "nested-linear": Family(partial(nested, Body.LINEAR)),
    "nested-guarded": Family(partial(nested, Body.GUARDED)),
    "containment": Family(containment),
    "sticky": Family(partial(sticky, None)),
    "sticky-datalog": Family(partial(sticky, "datalog")),
    "sticky-modeq": Family(partial(sticky, "modeq")),
    "sticky-sql": Family(partial(sticky, "sql")),
    "frontier-guarded-datalog": Family(frontier_guarded_datalog, ["frontier_guarded"], ["guarded"]),
    "uncovered": Family(partial(uncovered, Choices.NONE, False)),
    "uncovered-paths": Family(partial(uncovered, Choices.NONE, True)),
    "uncovered-choices": Family(partial(uncovered, Choices.ATOMS, False)),
    "uncovered-paths-choices": Family(partial(uncovered, Choices.ATOMS, True)),
}
