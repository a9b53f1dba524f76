"""Imports random SROIQ ontologies and compares the answers with Konclude's. ONTOLOGY_RANDOM_CASES multiplies the count."""

import argparse
import os
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from axioms import THING, WITNESS, Generator, Node, node
from finite import has_member
from konclude import satisfiable
from questions import ONTOLOGY, Question, hierarchy, questions
from sessions import Session, program
from syntaxes import document

NO_MODEL, UNDECIDED = "23000", "54000"
MOST_UNDECIDED = 0.15


def load(text: str) -> str:
    """What the client says if it fails."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "random.ttl")
        path.write_text(text)
        done = subprocess.run(["pg_ontology", "import", ONTOLOGY, "--replace", "--no-unique-names", path],
                              capture_output=True, encoding="utf-8", check=False)
    return done.stderr if done.returncode else ""


def ask(question: Question, session: Session) -> tuple[str, set[str]]:
    session.send(question.sql)
    state, output = session.receive()
    return state, set(output.splitlines())


def is_possible(axioms: list[Node], expression: Node, said: bool, counts: Counter[str]) -> bool:
    """A second opinion, since Konclude has faults. A finite model overrules a no, and its own test of consistency a yes."""
    if said:
        again = satisfiable([*axioms, node("ClassAssertion", expression, WITNESS)], [THING], optimized=True)
        overruled = again is not None and not again[THING]
    else:
        overruled = has_member(axioms, expression)
    counts["answers that a finite model refutes" if not said else "answers that Konclude takes back"] += overruled
    return said != overruled


def faults(axioms: list[Node], asked: list[Question], session: Session, counts: Counter[str]) -> Iterator[str]:
    possible = satisfiable(axioms, [THING, *(each for question in asked for each in question.candidates.values())])
    if possible is None or (not possible[THING] and is_possible(axioms, THING, False, counts)):
        counts["questions that Konclude did not decide"] += len(asked)
        return
    if complaint := load(document(axioms)):
        yield complaint
        return
    for question in asked:
        state, found = ask(question, session)
        counts["questions"] += 1
        counts["questions with answers"] += state == "00000" and bool(found)
        if state == UNDECIDED:
            counts.update(("questions refused", f"questions refused: {question.kind}"))
        elif state == NO_MODEL:
            counts["questions without a model"] += 1
            if possible[THING] and is_possible(axioms, THING, True, counts):
                yield f"{question.sql}\n  has lost the model"
        elif state != "00000" or not (possible[THING] or question.kind == "hierarchies"):
            yield f"{question.sql}\n  gave {state} {sorted(found)}"
        else:
            for answer, against in question.candidates.items():
                given = answer in found
                if given == possible[against] and given == is_possible(axioms, against, given, counts):
                    yield f"{question.sql}\n  {'has' if given else 'lacks'} {answer}"
            yield from (f"{question.sql}\n  has {answer}" for answer in found - question.candidates.keys())


def first_fault(seed: int, session: Session, counts: Counter[str]) -> str | None:
    """The hierarchy reads no table, so it is asked before the assertions are there."""
    generator = Generator(seed)
    schema, assertions = generator.ontology()
    for axioms, asked in ((schema, [hierarchy()]), (schema + assertions, questions(generator))):
        if fault := next(faults(axioms, asked, session, counts), None):
            return f"# seed {seed}: {fault}\n{document(axioms)}"
    return None


def main() -> int:
    parser = argparse.ArgumentParser(prog="tests/sroiq/run", description=__doc__)
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed (default: 0)")
    parser.add_argument("--count", type=int, default=60, help="how many ontologies (default: 60)")
    options = parser.parse_args()
    count = options.count * int(os.environ.get("ONTOLOGY_RANDOM_CASES", "1"))

    os.environ["PGDATABASE"] = database = f"sroiq_{os.getpid()}"
    program("createdb", database)
    session = Session(database, os.environ["PGHOST"])
    session.run("CREATE EXTENSION pg_ontology; SET statement_timeout = '20s'; SET client_min_messages = error")
    counts: Counter[str] = Counter()
    failed = 0
    for seed in range(options.first, options.first + count):
        refused = counts["questions refused"]
        if fault := first_fault(seed, session, counts):
            failed += 1
            print(fault, flush=True)
        if counts["questions refused"] > refused:
            counts["ontologies with a refusal"] += 1
            print(f"# seed {seed}: refused", flush=True)
    session.close()
    program("dropdb", "--force", database)

    print(*(f"{number:>9}  {name}" for name, number in sorted(counts.items())), sep="\n")
    passed = count - failed
    if counts["questions refused"] + counts["questions that Konclude did not decide"] > MOST_UNDECIDED * counts["questions"]:
        print("too little was compared")
        failed += 1
    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0
