"""Reads off a program which features it has, so that a run can tell that none has gone missing."""

from collections.abc import Iterator

from aggregates import predicates_below
from keys import non_conflicting_keys
from routines import FUNCTIONS, PATTERNS, SETS
from syntax import (Atom, Body, Constant, Path, Program, Rule, aggregates_in, operators_of, predicates_of, terms_of,
                    variables_of)
from values import ARITHMETIC

EXPECTED = (
    "int4", "int8", "numeric", "float8", "text", "date", "timestamp", "index", "NULL", "skipped NULL", "invention", "or",
    "equality", "names", "constraint", "negation", "comparison", "arithmetic", "division", "parameter", "rule in the query",
    "union", "certain", "possible", "path", "negated path", "nested path", "free path end", "computed path end",
    "definition", "negated definition", "nested definition", "free flag", "computed flag", "conjunction",
    "non-conflicting key", "call", "cast", "pattern", "set", "count", "sum", "min", "max", "avg", "string_agg", "distinct",
    "nested aggregate", "aggregate above negation", "aggregate above path", "aggregate above invention",
    "aggregate above or", "aggregate beside equality", "recursion through an extremum", "recursion through a threshold",
    "recursion ordered by the data")
# These also have to be answered by the SQL evaluator.
IN_SQL = ("call", "set", "count", "sum", "min")
# These also have to occur on an endless chase.
ENDLESS = ("conjunction", "key beside negation", "key beside choices", "uncovered negation", "uncovered !=",
           "uncovered constraint", "negated path", "nested definition", "product", "call", "distinct")


def uncovered_in(body: Body) -> Iterator[str]:
    covers = [set(variables_of(each)) for each in body if isinstance(each, Atom) and not each.negated]
    for literal in body:
        tested = {name for name in variables_of(literal) if name[0] != "_"}
        if tested and not any(tested <= cover for cover in covers):
            if isinstance(literal, Atom):
                yield "uncovered negation"
            elif literal.operator == "!=":
                yield "uncovered !="


def of_rule(rule: Rule) -> Iterator[str]:
    if rule.disjunctive:
        yield "or"
        yield from ("conjunction" for atoms in rule.disjuncts() if atoms[1:])
    parts = [set(variables_of(each)) for each in rule.body if isinstance(each, Atom) and not each.negated]
    kept = {name for atom in rule.head for name in variables_of(atom)}
    if len(parts) == 2 and parts[0].isdisjoint(parts[1]) and all(part & kept for part in parts):
        yield "product"
    if not rule.head and not rule.equality and any(uncovered_in(rule.body)):
        yield "uncovered constraint"
    if not rule.head:
        yield "names" if rule.merges_names else "equality" if rule.equality else "constraint"
    if any(name[0] == "!" for atom in rule.head for name in variables_of(atom)):
        yield "invention"


def of_body(body: Body, defined: set[str], nested: bool) -> Iterator[str]:
    calls = [each for each in body if isinstance(each, Atom) and (isinstance(each.predicate, Path) or each.predicate in defined)]
    joined = {name for each in body if isinstance(each, Atom) and each not in calls and not each.negated
              for name in variables_of(each)}
    computed = {name for each in body if not isinstance(each, Atom) and each.operator == "="
                for name in variables_of(each.left)} - joined
    for literal in body:
        operators = operators_of(literal)
        yield from ["comparison"] * bool(operators)
        yield from ("arithmetic" for name in operators if name in ARITHMETIC or name == "||")
        yield from ("cast" if name[0] == ":" else "set" if name in SETS else "call" for name in operators if name in FUNCTIONS)
        yield from ("pattern" for name in operators if name in PATTERNS)
        yield from ["division"] * ("/" in operators)
        yield from ["negation"] * (isinstance(literal, Atom) and literal.negated)
        yield from ("parameter" for term in terms_of(literal) if isinstance(term, Constant) and term.parameter)
    for call in calls:
        kind, argument = ("path", "path end") if isinstance(call.predicate, Path) else ("definition", "flag")
        yield from [kind, *[f"negated {kind}"] * call.negated, *[f"nested {kind}"] * nested]
        yield from ("nested definition" for name in predicates_of(call.predicate) if kind == "path" and name in defined)
        yield from (f"{'computed' if name in computed else 'free'} {argument}" for name in variables_of(call)
                    if name not in joined and name[0] != "@")


def of_aggregates(body: Body, program: Program) -> Iterator[str]:
    for aggregate in aggregates_in(body):
        yield from [aggregate.name, *["distinct"] * aggregate.distinct, *["nested aggregate"] * bool(aggregates_in(aggregate.body))]
        below = predicates_below(aggregate.body, program)
        rules = [rule for rule in program.rules() if any(atom.predicate in below for atom in rule.head)]
        kinds = {*(name for rule in rules for name in of_rule(rule)),
                 *(name for each in (aggregate.body, *(rule.body for rule in rules)) for name in of_body(each, set(), False))}
        yield from (f"aggregate above {name}" for name in kinds.intersection(("negation", "path", "invention", "or")))
        yield from ("aggregate beside equality" for rule in program.rules() if rule.equality)
        if any(rule.body is body for rule in rules):
            yield ("recursion ordered by the data" if "comparison" in of_body(aggregate.body[1:2], set(), False) else
                   "recursion through an extremum" if aggregate.name in ("min", "max") else "recursion through a threshold")


def features_of(program: Program) -> set[str]:
    found = {query.mode for query in program.queries} | {"union" for query in program.queries if query.clauses[1:]}
    for table in program.tables:
        found.update(table.types, ["index"] * (table.kind == "indexed"))
        if any(None in row for row in table.rows):
            found.add("skipped NULL" if table.nulls == "skip" else "NULL")
    if program.local:
        found.add("rule in the query")
    for rule in program.rules():
        found.update(of_rule(rule))
    definitions = program.definitions()
    inner = [rule.body for definition in definitions.values() for rule in definition.rules]
    for body in program.bodies():
        found.update(of_body(body, set(definitions), body in inner), of_aggregates(body, program))
    found.update(name for query in program.queries for clause in query.clauses for name in uncovered_in(clause.body))
    if non_conflicting_keys(program):
        found.add("non-conflicting key")
        found.update(name for name, beside in (("key beside negation", "negation"), ("key beside choices", "or")) if beside in found)
    return found
