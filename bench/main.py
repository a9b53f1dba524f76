"""Generates the data of each job, checks that all sides agree, and prints the table and the chart."""

import argparse
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from generator.families import FAMILIES
from generator.survey import survey
from harness import report
from harness.measure import Bench, Comparison, Disagreement
from jobs import datalog, endless, equalities, lubm, ontologies, paths, recursion, stable, sums

JOBS: dict[str, Callable[[Bench], Iterator[Comparison]]] = {
    "lubm": lubm.bulk,
    "spill": lubm.spill,
    "selective": lubm.selective,
    "materialize": lubm.materialize,
    "closure": datalog.closure,
    "same-generation": datalog.same_generation,
    "points-to": datalog.points_to,
    "triangles": datalog.triangles,
    "deep": endless.deep,
    "endless-scaling": endless.scaling,
    "choices": stable.choices,
    "colouring": stable.colouring,
    "generations": stable.generations,
    "path": paths.from_one_node,
    "sums": sums.by_group,
    "shortest-paths": recursion.shortest_paths,
    "company-control": recursion.company_control,
    "components": equalities.components,
    "key": equalities.key,
    "doctors": equalities.doctors,
    "classify": ontologies.classify,
    "coded-rows": ontologies.coded_rows,
    "unrelated-rules": ontologies.unrelated_rules,
    "blank-nodes": ontologies.blank_nodes,
    "imports": ontologies.imports,
}
# This job races nobody, and has a table of its own. See bench/questions.
QUESTIONS = "questions"
SHARED = Path(__file__).resolve().parents[2] / "shared"
# The option that names a job's public data.
PUBLIC_DATA = {**dict.fromkeys(("lubm", "spill", "selective", "materialize", "deep", "doctors"), "chasebench"),
               **dict.fromkeys(("classify", "coded-rows"), "ontologies")}


def main() -> int:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"any of {', '.join(JOBS)}, {QUESTIONS}; by default all")
    parser.add_argument("--runs", type=int, default=3, help="timed runs of each side (default: 3)")
    parser.add_argument("--chasebench", type=Path, default=SHARED / "chasebench",
                        help="the folder with the ChaseBench scenarios (default: ../shared/chasebench)")
    parser.add_argument("--ontologies", type=Path, default=SHARED / "ontologies",
                        help="the folder with GALEN and its hierarchy (default: ../shared/ontologies)")
    options = parser.parse_args()
    if unknown := set(options.jobs) - {*JOBS, QUESTIONS}:
        parser.error(f"no such job: {', '.join(sorted(unknown))}")

    comparisons: list[Comparison] = []
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch), options.chasebench, options.ontologies, max(options.runs, 1))
        for name in options.jobs or JOBS:
            if name == QUESTIONS:
                continue
            if name in PUBLIC_DATA and not (folder := getattr(options, PUBLIC_DATA[name])).is_dir():
                print(f"{name}: skipped, since {folder} is missing", file=sys.stderr)
                continue
            try:
                for comparison in JOBS[name](bench):
                    print(" | ".join(report.cells(comparison)), file=sys.stderr, flush=True)
                    comparisons.append(comparison)
            except Disagreement as error:
                print(f"{name}: {error}", file=sys.stderr)
                return 1
    if comparisons:
        print(report.table(comparisons), report.chart(comparisons), sep="\n\n", end="\n\n")
    if QUESTIONS in (options.jobs or [QUESTIONS]):
        print(*survey(list(FAMILIES), range(100)), sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
