"""Writes a syntax tree in the rule language."""

from collections.abc import Iterable

from syntax import (Aggregate, Atom, Body, Clause, Definition, Expression, Function, Literal, Operation, Path, Statement,
                    Term, Variable)
from values import spell


class Printer:
    """Numbers the parameters as it meets them."""

    def __init__(self) -> None:
        self.parameters: list[str] = []

    def text(self, statements: Iterable[Statement | Clause]) -> str:
        return "\n".join(map(self.statement, statements))

    def statement(self, statement: Statement | Clause) -> str:
        if isinstance(statement, Definition):
            rules = " ".join(map(self.statement, statement.rules))
            return f"define {statement.name}({', '.join(statement.flags)}) {{ {rules} }}"
        if isinstance(statement, Clause):
            head = "?" + self.arguments(statement.answer)
        elif statement.equality:
            head = (" == " if statement.merges_names else " = ").join(map(self.expression, statement.equality))
        else:
            parts = [(len(atoms), ", ".join(map(self.literal, atoms))) for atoms in statement.disjuncts()]
            head = " or ".join(f"({text})" if len(parts) > 1 and size > 1 else text for size, text in parts)
        return f"{head}{self.body(statement.body)}.".lstrip()

    def body(self, body: Body) -> str:
        return " :- " + ", ".join(map(self.literal, body)) if body else ""

    def literal(self, literal: Literal) -> str:
        if not isinstance(literal, Atom):
            return f"{self.expression(literal.left)} {literal.operator} {self.expression(literal.right)}"
        name = literal.predicate if isinstance(literal.predicate, str) else f"[{self.path(literal.predicate)}]"
        return "not " * literal.negated + name + self.arguments(literal.terms)

    def path(self, path: Path) -> str:
        parts = [part if isinstance(part, str) else f"({self.path(part)})" for part in path.parts]
        if path.operator in "|/":
            return f" {path.operator} ".join(parts)
        return "^" + parts[0] if path.operator == "^" else parts[0] + path.operator

    def arguments(self, terms: tuple[Term, ...]) -> str:
        return f"({', '.join(map(self.expression, terms))})" if terms else ""

    def expression(self, expression: Expression) -> str:
        if isinstance(expression, Variable):
            return "_" if expression.name[0] == "_" else expression.name
        if isinstance(expression, Operation):
            sides = (f"({self.expression(side)})" if isinstance(side, Operation) else self.expression(side)
                     for side in (expression.left, expression.right))
            return f" {expression.operator} ".join(sides)
        if isinstance(expression, Function):
            operands = f"({', '.join(map(self.expression, expression.operands))})"
            return operands + expression.name if expression.name[0] == ":" else expression.name + operands
        if isinstance(expression, Aggregate):
            arguments = "distinct " * expression.distinct + (", ".join(map(self.expression, expression.arguments)) or "*")
            return f"{expression.name}({arguments}) {{ {', '.join(map(self.literal, expression.body))} }}"
        spelling = spell(expression.value)
        if expression.parameter:
            self.parameters.append(spelling)
            return f"${len(self.parameters)}"
        return f"'{spelling}'" if isinstance(expression.value, str) and not (spelling.islower() and spelling.isalpha()) else spelling
