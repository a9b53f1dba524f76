"""Turns a program into a ground one, with a Skolem term for each invented value.

An endless chase is folded: past a certain depth, all values of one `!` variable are one folded value. The real chase
maps onto the result, which therefore has every fact and rule instance that the real one has, and perhaps more.

An equality replaces the younger value by the older in each fact. The facts with replaced values stay, and do no harm:
whatever follows from them also follows from their replacements, since `not` and `!=` pass them by.

Strongly non-conflicting keys apply at once instead: first to the given facts, and then to each fact that a rule makes,
which is dropped if its key is taken. So the values that fill a key are a function of that key.

Two texts that `==` merges both stay. They are aliases, and the matcher takes one for the other.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from functools import partial
from itertools import product

from aggregates import Values, with_groups
from keys import Key, given_positions, is_fact, merged, non_conflicting_keys
from matching import FAILED, Binding, Match, Matcher, ground
from relations import Premises, Relation, Store, is_folded
from syntax import Atom, Body, Clause, Program, Query, Rule, Table, Term, predicates_of, variables_of
from values import Row, Unknown, Value

MOST_NESTING = 2  # of one Skolem function
MOST_INVENTED = 16

Function = tuple[Hashable, str | int]


def seniority(value: Value) -> tuple[bool, int]:
    return (value.folded, value.age) if isinstance(value, Unknown) else (False, 0)


def premises_of(rule: Rule) -> Body:
    """`X = Y` holds already where `X != Y` fails, so that test says nothing."""
    return tuple(each for each in rule.body if isinstance(each, Atom) or each.operator != "!="
                 or {each.left, each.right} != set(rule.equality or ()))


class Grounding:
    def __init__(self, program: Program, earlier: Values) -> None:
        store = self.store = Store()
        self.unknowns = 0
        self.invented: dict[tuple[Function, Row | None], Unknown] = {}
        self.witnesses: dict[Function, Relation] = {}  # the value, then the arguments
        self.equal = Relation()  # the younger, then the older
        self.replaced = Relation()
        self.aliases = Relation()  # both ways round, and closed
        self.errors = Relation()
        self.answers = {query: Relation() for query in program.queries}
        self.lost_answers = {query: Relation() for query in program.queries}  # for want of a quotient

        self.keys = non_conflicting_keys(program)
        self.taken: dict[tuple[str, Key], Relation] = defaultdict(Relation)  # by a fact that does not fill this key
        self.chosen: dict[tuple[Rule, int], Relation] = defaultdict(Relation)  # the matches that take this disjunct

        rules = [rule for rule in program.rules() if not (self.keys and rule.equality)]
        atoms = [each for body in (*program.bodies(), *(rule.head for rule in rules)) for each in body
                 if isinstance(each, Atom)]
        store.predicates = {name: Relation() for atom in atoms for name in predicates_of(atom.predicate)}
        given = [fact for table in program.tables for fact in self.load(table)]
        given += [(str(atom.predicate), ground(atom.terms, {})) for rule in filter(is_fact, rules) for atom in rule.head]
        if (facts := merged(given, self.keys)) is None:
            store.forbid(())
        for predicate, row in facts or given:
            self.add(predicate, row)
        for rule in rules:
            if not rule.body and not rule.disjunctive and not is_fact(rule):
                self.apply(rule, Match({}))
        self.merges = any(rule.equality for rule in rules)
        self.matcher = Matcher(program, store, self.replaced if self.merges else None,
                               self.aliases if any(rule.merges_names for rule in rules) else None, earlier)

        for rule in rules:
            if rule.body or rule.disjunctive:
                outside = [*(term for atom in rule.head for term in atom.terms), *(rule.equality or ())]
                store.run(partial(self.instantiate, rule, self.scoped(premises_of(rule), outside, rule, program)))
        if self.merges:
            store.run(self.merge)
        self.matcher.aggregator.finish()
        for query in program.queries:
            for clause in query.clauses:
                store.run(partial(self.answer, query, clause, self.scoped(clause.body, clause.answer, clause, program)))
        self.matcher.aggregator.finish()

    def scoped(self, body: Body, outside: Iterable[Term], statement: Rule | Clause, program: Program) -> Body:
        body = with_groups(body, (name for term in outside for name in variables_of(term)))
        heads = {str(atom.predicate) for atom in statement.head} if isinstance(statement, Rule) else set()
        self.matcher.aggregator.declare(body, heads, statement, program)
        return body

    def unknown(self, ancestry: tuple[object, ...] = (), folded: bool = False) -> Unknown:
        self.unknowns += 1
        return Unknown(self.unknowns, ancestry, folded)

    def load(self, table: Table) -> Iterator[tuple[str, Row]]:
        self.store.predicates.setdefault(table.predicate, Relation())
        for row in table.rows:
            if table.nulls != "skip" or None not in row:
                yield table.predicate, tuple(self.unknown() if value is None else value for value in row)

    def add(self, predicate: str, row: Row, positive: Premises = (), negative: Premises = (), fills: Key | None = None) -> None:
        self.store.derive(self.store.predicates[predicate], row, positive, negative)
        for key in self.keys.get(predicate, set()) - {fills}:
            self.store.derive(self.taken[predicate, key], tuple(row[k] for k in key), positive, negative)

    def fills(self, atom: Atom) -> bool:
        return given_positions(atom) in self.keys.get(str(atom.predicate), ())

    def conclude(self, atom: Atom, binding: Binding, positive: Premises, negative: Premises = ()) -> None:
        predicate, key = str(atom.predicate), given_positions(atom)
        if not self.fills(atom):
            self.add(predicate, ground(atom.terms, binding), positive, negative)
            return
        values = ground(tuple(atom.terms[k] for k in key), binding)
        negative += (self.store.atom(self.taken[predicate, key], values),)
        row = tuple(values[key.index(k)] if k in key else self.invent((predicate, k), values, positive, negative)
                    for k in range(len(atom.terms)))
        self.add(predicate, row, positive, negative, key)

    def choose(self, rule: Rule, index: int, atoms: list[Atom], binding: Binding, positive: Premises, negative: Premises) -> int:
        """The ground atom that says that the disjunct is taken."""
        if len(atoms) == 1 and atoms[0].predicate not in self.keys:
            relation = self.store.predicates[str(atoms[0].predicate)]
            return self.store.derive(relation, ground(atoms[0].terms, binding), positive, negative, choice=True)
        row = tuple(binding[name] for atom in atoms for name in variables_of(atom) if name in binding)
        taken = self.store.derive(self.chosen[rule, index], row, positive, negative, choice=True)
        for atom in atoms:
            self.conclude(atom, binding, (taken,))
        return taken

    def instantiate(self, rule: Rule, body: Body) -> None:
        for match in self.matcher.matches(body, {}, {}):
            if match.failed:
                self.store.derive(self.errors, (), match.positive, match.negative)
            else:
                self.apply(rule, match)

    def apply(self, rule: Rule, match: Match) -> None:
        binding, positive, negative, *_ = match
        if rule.equality:
            left, right = ground(rule.equality, binding)
            self.equate(left, right, positive, negative, rule.merges_names)
            return
        names = dict.fromkeys(name for atom in rule.head if not self.fills(atom)
                              for name in variables_of(atom) if name[0] == "!")
        if names:
            arguments = tuple(value for _, value in sorted(binding.items()))
            binding = binding | {name: self.invent((rule, name), arguments, positive, negative) for name in names}
        if rule.head and not rule.disjunctive:
            for atom in rule.head:
                self.conclude(atom, binding, positive, negative)
            return
        heads = tuple(self.choose(rule, index, atoms, binding, positive, negative)
                      for index, atoms in enumerate(rule.disjuncts()))
        if self.store.ground.vague.isdisjoint(heads):
            self.store.forbid(positive, negative + heads)

    def invent(self, function: Function, arguments: Row, positive: Premises, negative: Premises = ()) -> Unknown:
        if (function, arguments) not in self.invented:
            ancestry = max((value.ancestry for value in arguments if isinstance(value, Unknown)), key=len, default=())
            if is_folded(arguments) or ancestry.count(function) >= MOST_NESTING or self.unknowns >= MOST_INVENTED:
                value = self.invented.setdefault((function, None), self.unknown(folded=True))
            else:
                value = self.unknown((*ancestry, function))
            self.invented[function, arguments] = value
        value = self.invented[function, arguments]
        if function not in self.witnesses:
            self.witnesses[function] = Relation()
            self.witnesses[function].readers.update(self.equal.readers)
        self.store.derive(self.witnesses[function], (value, *arguments), positive, negative)
        return value

    def equate(self, left: Value, right: Value, positive: Premises, negative: Premises = (),
               merges_names: bool = False) -> None:
        if left == right:
            return
        older, younger = sorted((left, right), key=seniority)
        if isinstance(younger, Unknown):
            link = self.store.derive(self.equal, (younger, older), positive, negative)
            self.store.derive(self.replaced, (younger,), (link,))
        elif merges_names and isinstance(left, str) and isinstance(right, str):
            for pair in (left, right), (right, left):
                self.store.derive(self.aliases, pair, positive, negative)
        else:
            self.store.forbid(positive, (*negative, self.store.atom(self.aliases, (left, right))))

    def merge(self) -> None:
        store = self.store
        links: dict[Value, list[tuple[Value, int]]] = {}
        for (younger, older), link in store.read(self.equal):
            links.setdefault(younger, []).append((older, link))

        def replacements(relation: Relation) -> list[tuple[Row, Premises]]:
            return [((*row[:k], older, *row[k + 1:]), (fact, link)) for row, fact in store.read(relation)
                    for k, value in enumerate(row) for older, link in links.get(value, ())]

        for (left, right), premises in replacements(self.equal):
            self.equate(left, right, premises)
        for relation in store.predicates.values():
            for row, premises in replacements(relation):
                store.derive(relation, row, premises)
        aliases = store.read(self.aliases)
        for (name, other), link in aliases:
            links.setdefault(name, []).append((other, link))
            for (middle, last), second in aliases:
                if middle == other and last != name:
                    store.derive(self.aliases, (name, last), (link, second))
        for function, witnesses in list(self.witnesses.items()):  # a function has one value for equal arguments
            for row, premises in replacements(witnesses):
                self.equate(row[0], self.invent(function, row[1:], premises), premises)

    def answer(self, query: Query, clause: Clause, body: Body) -> None:
        for binding, positive, negative, failed, whole in self.matcher.matches(body, {}, {}):
            row = ground(clause.answer, binding)
            unknowns = {value for value in row if isinstance(value, Unknown)}
            if failed:
                self.store.derive(self.errors, (), positive, negative)
                if whole and unknowns == {FAILED}:
                    self.store.derive(self.lost_answers[query], (), positive, negative)
            elif not unknowns:
                for names in product(*map(self.matcher.names_of, row)):
                    links = tuple(link for _, premises in names for link in premises)
                    self.store.derive(self.answers[query], tuple(name for name, _ in names), positive + links, negative)
