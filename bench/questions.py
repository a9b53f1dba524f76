"""Asks small random questions of each decided class, and reports the share that is refused or slow.

  bench/questions                          100 questions of each family
  bench/questions keys sticky --count 30   seeds 0 to 29 of two families
  bench/questions 'uncovered*' --first 500 seeds 500 to 599 of the families that match
  bench/questions keys --show 17           one question as a psql script

Against a server that is running, call python3 bench/questions.py with the same arguments. It replaces the database "questions".

The table is followed by the family, seed and error of each question that failed, and the exit status is then 1.
"No model" (23000) is an answer. "Refused" is 54000, 0A000 or 53200. "Wrong" is a rewriting whose answers are not its
query's, or a containment that holds by construction and is denied; no other answer is checked.
"""

import argparse
import fnmatch
import sys

from generator.families import FAMILIES
from generator.survey import SLOW_SECONDS, connect, question_of, survey


def main() -> int:
    parser = argparse.ArgumentParser(prog="bench/questions", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=f"any of {', '.join(FAMILIES)}; by default all")
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed (default: 0)")
    parser.add_argument("--count", type=int, default=100, help="questions of each family (default: 100)")
    parser.add_argument("--seconds", type=float, default=SLOW_SECONDS, help=f"the statement_timeout (default: {SLOW_SECONDS:g})")
    parser.add_argument("--show", type=int, metavar="SEED", help="print that question instead of asking any")
    options = parser.parse_args()
    if unknown := [pattern for pattern in options.families if not fnmatch.filter(FAMILIES, pattern)]:
        parser.error(f"no such family: {', '.join(unknown)}")
    if options.count < 1 or not options.seconds >= 0.001:
        parser.error("--count and --seconds must be positive")
    names = [name for pattern in options.families or ["*"] for name in fnmatch.filter(FAMILIES, pattern)]

    if options.show is not None:
        with connect(options.seconds) as session:
            for name in names:
                question = question_of(session, name, options.show)
                check = f"-- The same rows:\n{question.check}\n" if question.check else ""
                print(f"-- {name} {options.show}\nBEGIN;\n{question.preparation()}{question.call}\n{check}ROLLBACK;")
        return 0
    failed = False
    for line in survey(names, range(options.first, options.first + options.count), options.seconds):
        print(line, flush=True)
        failed |= not line.startswith("|")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
