"""The results as a Markdown table and as a chart for the terminal."""

import math
from collections.abc import Sequence

from harness.measure import Comparison


def amount(value: float, unit: str) -> str:
    if unit == "MB":
        return f"{value:.0f} MB"
    return f"{value * 1000:.3g} ms" if value < 0.9995 else f"{value:.3g} s"


def ratio(speedup: float, unit: str) -> str:
    if speedup < 1:
        return f"{1 / speedup:.3g}× as much"
    return f"{speedup:.3g}× {'less' if unit == 'MB' else 'faster'}"


def cells(row: Comparison) -> list[str]:
    return [row.job, amount(row.ours, row.unit), f"{row.against}, {amount(row.theirs, row.unit)}",
            ratio(row.theirs / row.ours, row.unit)]


def table(rows: Sequence[Comparison]) -> str:
    lines = [["Job", "pg_ontology", "Against", "Ratio"], ["---"] * 4, *map(cells, rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def chart(rows: Sequence[Comparison]) -> str:
    """Only the races with other systems; a bar is ten characters for each factor of ten."""
    races = [row for row in rows if row.unit == "s" and row.against.split()[0] in ("clingo", "compiled", "Konclude", "SQL")]
    labels = [f"{row.job} / {row.against}" for row in races]
    width = max(map(len, labels), default=0)
    lines = [f"{'':{width}} {'slower':>14} | faster"]
    for label, row in zip(labels, races):
        speedup = row.theirs / row.ours
        bar = "#" * round(abs(10 * math.log10(speedup)))
        left, right = (bar, "") if speedup < 1 else ("", bar + " ")
        lines.append(f"{label:{width}} {left:>14} | {right}{speedup:.3g}×")
    return "\n".join(lines)
