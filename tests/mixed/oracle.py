"""What the definitions in docs/ say that each query of a program gives. No code of the product takes part."""

from dataclasses import dataclass

from aggregates import Values
from grounding import Grounding
from relations import Relation, Undetermined
from stable import Models
from syntax import Program, Query
from values import Unknown, spell

MOST_GROUNDINGS = 12

Rows = frozenset[tuple[str, ...]]


@dataclass(frozen=True)
class Expectation:
    least: Rows
    most: Rows
    may_have_model: bool
    may_lack_model: bool
    may_divide_by_zero: bool
    must_divide_by_zero: bool
    endless: bool

    def is_exact(self) -> bool:
        return not self.may_have_model or (not self.may_lack_model and self.least == self.most)


def settled(program: Program) -> tuple[Grounding, Models]:
    """Grounds until the aggregates in recursions keep their values."""
    values: Values | None = {}
    for _ in range(MOST_GROUNDINGS):
        grounding = Grounding(program, values or {})
        models = Models(grounding.store.ground)
        if (values := grounding.matcher.aggregator.later_values(models)) is None:
            return grounding, models
    raise Undetermined("an aggregate keeps changing")


def expectations(program: Program) -> dict[Query, Expectation]:
    """Raises Undetermined."""
    grounding, models = settled(program)
    may_lack_model = not models.sure_models
    may_fail = any(may_lack_model or models.perhaps(atom, "possible") for atom in grounding.errors.possible.values())
    endless = any(value.folded for value in grounding.invented.values())

    def rows(relation: Relation, mode: str, surely: bool) -> Rows:
        holds = models.surely if surely else models.perhaps
        return frozenset(tuple(spell(value) for value in row if not isinstance(value, Unknown))
                         for row, atom in relation.possible.items() if holds(atom, mode))

    return {query: Expectation(rows(answers, query.mode, True), rows(answers, query.mode, False),
                               bool(models.maybe_models), may_lack_model, may_fail,
                               bool(rows(grounding.lost_answers[query], "possible", True)), endless)
            for query, answers in grounding.answers.items()}
