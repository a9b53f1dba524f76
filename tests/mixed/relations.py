"""The facts that may hold, and the tasks that add to them until nothing is new."""

from collections.abc import Callable, Hashable

from stable import GroundProgram, GroundRule
from values import Row, Unknown

MOST_INSTANCES = 1500
MOST_ROWS_READ = 200_000

Task = Callable[[], None]
Premises = tuple[int, ...]


class Undetermined(Exception):
    """The oracle has no opinion on this program."""


class Relation:
    def __init__(self, vague: bool = False) -> None:
        self.vague = vague
        self.atoms: dict[Row, int] = {}  # also of rows that are only negated
        self.possible: dict[Row, int] = {}
        self.readers: dict[Task, None] = {}


def is_folded(values: tuple[object, ...]) -> bool:
    for value in values:
        if isinstance(value, Unknown) and value.folded:
            return True
    return False


class Store:
    """A task runs again, from the start, whenever a relation that it has read grows."""

    def __init__(self) -> None:
        self.ground = GroundProgram()
        self.predicates: dict[str, Relation] = {}
        self.demanded: dict[Hashable, Relation] = {}
        self.running: list[Task] = []
        self.waiting: dict[Task, None] = {}
        self.rows_read = 0
        self.certain: set[int] = set()  # some of the atoms that hold in every model

    def atom(self, relation: Relation, row: Row) -> int:
        if row not in relation.atoms:
            relation.atoms[row] = self.ground.new_atom(relation.vague or is_folded(row))
        return relation.atoms[row]

    def read(self, relation: Relation) -> list[tuple[Row, int]]:
        relation.readers[self.running[-1]] = None
        self.rows_read += len(relation.possible)
        if self.rows_read > MOST_ROWS_READ:
            raise Undetermined("too large")
        return list(relation.possible.items())

    def derive(self, relation: Relation, row: Row, positive: Premises = (), negative: Premises = (),
               choice: bool = False) -> int:
        atom = relation.possible.get(row)
        if atom is None:
            atom = relation.possible[row] = self.atom(relation, row)
            self.waiting.update(relation.readers)
        self.ground.rules[GroundRule(atom, positive, negative, choice)] = None
        if not negative and not choice and atom not in self.ground.vague and self.certain.issuperset(positive):
            self.certain.add(atom)
        if len(self.ground.rules) > MOST_INSTANCES:
            raise Undetermined("too large")
        return atom

    def forbid(self, positive: Premises, negative: Premises = ()) -> None:
        self.ground.rules[GroundRule(self.ground.BROKEN, positive, negative)] = None

    def demand(self, name: Hashable, inputs: tuple[object, ...], fill: Callable[[Relation], None]) -> Relation:
        """The relation of that name for these inputs. The first demand starts the task that fills it."""
        if (name, inputs) not in self.demanded:
            relation = self.demanded[name, inputs] = Relation(is_folded(inputs))
            self.run(lambda: fill(relation))
        return self.demanded[name, inputs]

    def run(self, task: Task) -> None:
        self.running.append(task)
        task()
        self.running.pop()

    def finish(self) -> None:
        while self.waiting:
            task = next(iter(self.waiting))
            del self.waiting[task]
            self.run(task)
