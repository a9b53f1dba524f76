"""Checks random programs that mix every feature against an oracle. ONTOLOGY_RANDOM_CASES multiplies the count."""

import argparse
import os
import sys
from collections import Counter
from contextlib import closing

from checks import EVALUATORS, METHODS, Fault, Trial
from features import ENDLESS, EXPECTED, IN_SQL
from generator import generate
from server import Server, script
from shrinking import shrink
from syntax import Program

# A run of at least so many programs has to have these shares, and every feature.
LEAST_FOR_COVERAGE = 500
LEAST_SHARES = {
    ("programs compared exactly", "programs"): 0.7, ("queries with answers", "queries"): 0.35,
    ("negations compared", "programs"): 0.7, ("unrelated rules compared", "programs"): 0.7,
    ("undecided axioms compared", "programs"): 0.4}


def shrunk(seed: int, fault: Fault, server: Server) -> str:
    """A small script that shows the same kind of fault."""
    def same_fault(program: Program) -> Fault | None:
        return next((each for each in Trial(program, seed, server).verdict.faults if each.kind == fault.kind), None)

    program = shrink(generate(seed), lambda smaller: same_fault(smaller) is not None)
    small = same_fault(program) or fault
    return f"-- seed {seed}: {small.report}\n{script(program, small.calls)}\n"


def gaps(counts: Counter[str]) -> list[str]:
    wanted = (*EXPECTED, "endless chase", *(f"{name} on an endless chase" for name in ENDLESS),
              *(f"{name} in SQL" for name in IN_SQL), *METHODS, *EVALUATORS)
    missing = [f"no program with this feature was compared: {name}" for name in wanted if not counts[f"feature: {name}"]]
    return missing + [f"too few {part}: {counts[part]} of {counts[whole]}"
                      for (part, whole), share in LEAST_SHARES.items() if counts[part] < share * counts[whole]]


def main() -> int:
    parser = argparse.ArgumentParser(prog="tests/mixed/run", description=__doc__)
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed (default: 0)")
    parser.add_argument("--count", type=int, default=600, help="how many programs (default: 600)")
    parser.add_argument("--shrink", type=int, default=3, metavar="N",
                        help="print a small script for each of the first N failures (default: 3)")
    parser.add_argument("--replay", type=int, metavar="SEED", help="print this program as a script, and check only it")
    options = parser.parse_args()
    count = options.count * int(os.environ.get("ONTOLOGY_RANDOM_CASES", "1"))
    seeds = range(options.first, options.first + count) if options.replay is None else [options.replay]
    sys.setrecursionlimit(10_000)

    counts: Counter[str] = Counter(programs=len(seeds))
    failed = 0
    with closing(Server()) as server:
        for seed in seeds:
            program = generate(seed)
            trial = Trial(program, seed, server)
            counts.update(trial.verdict.counts)
            if options.replay is not None:
                print(script(program, list(trial.outcomes)), end="\n\n")
            for fault in trial.verdict.faults[:1]:
                failed += 1
                print(shrunk(seed, fault, server) if failed <= options.shrink else f"-- seed {seed}: {fault.report}",
                      flush=True)

    print(*(f"{number:>9}  {name}" for name, number in sorted(counts.items())), sep="\n")
    missing = gaps(counts) if len(seeds) >= LEAST_FOR_COVERAGE else []
    print(*missing, f"{len(seeds) - failed} passed, {failed + len(missing)} failed", sep="\n")
    return 1 if failed or missing else 0
