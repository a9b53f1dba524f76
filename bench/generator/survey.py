"""Puts a family's questions to the server, and counts what became of them."""

import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from enum import Enum
from random import Random

from generator.families import FAMILIES, Question
from harness.server import Database

DATABASE = "questions"
SLOW_SECONDS = 3.0
END = "end of reply"


class Outcome(Enum):
    ANSWERED = "answered"
    EMPTY = "empty"
    NO_MODEL = "no model"
    REFUSED = "refused"
    SLOW = "slow"
    WRONG = "wrong"
    ERROR = "error"


FAILURES = (Outcome.REFUSED, Outcome.SLOW, Outcome.WRONG, Outcome.ERROR)
SQLSTATES = {"23000": Outcome.NO_MODEL, "54000": Outcome.REFUSED, "0A000": Outcome.REFUSED, "53200": Outcome.REFUSED,
             "57014": Outcome.SLOW}


@dataclass(frozen=True)
class Reply:
    rows: list[str]
    sqlstate: str | None = None
    message: str = ""


class Session:
    """One connection for many questions, since starting a backend takes longer than most of them."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self._connect()

    def _connect(self) -> None:
        self._psql = subprocess.Popen(["psql", "-XAtq", "-d", DATABASE], text=True, stdin=subprocess.PIPE,
                                      stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)

    def close(self) -> None:
        self._psql.communicate()

    def send(self, script: str) -> Reply:
        """All rows, and the last error."""
        assert self._psql.stdin and self._psql.stdout
        self._psql.stdin.write(f"\\set LAST_ERROR_SQLSTATE 00000\n{script}\n\\echo sqlstate :LAST_ERROR_SQLSTATE\n"
                               f"\\echo :LAST_ERROR_MESSAGE\n\\echo {END}\n")
        self._psql.stdin.flush()
        lines: list[str] = []
        for line in self._psql.stdout:
            if line.rstrip() == END:
                split = next(index for index, text in enumerate(lines) if text.startswith("sqlstate "))
                sqlstate = lines[split].split()[1]
                return Reply(lines[:split]) if sqlstate == "00000" else Reply(lines[:split], sqlstate, lines[split + 1])
            lines.append(line.rstrip("\n"))
        self.close()
        subprocess.run(["sh", "-c", "for _ in $(seq 60); do sleep 1; pg_isready -q && break; done"], check=False)
        self._connect()
        return Reply([], "08006", "the connection was lost")

    def within(self, question: Question, statement: str) -> tuple[Reply, float]:
        """The reply and its seconds, in a transaction that is rolled back."""
        reply = self.send(f"BEGIN;\n\\set ON_ERROR_ROLLBACK on\n{question.preparation()}"
                          f"SET LOCAL statement_timeout = {round(self.seconds * 1000)};")
        start = time.perf_counter()
        if reply.sqlstate is None:
            reply = self.send(statement)
        seconds = time.perf_counter() - start
        self.send("ROLLBACK;")
        return reply, seconds


def question_of(session: Session, name: str, seed: int) -> Question:
    family = FAMILIES[name]
    for question in family.candidates(Random(f"{name} {seed}")):
        if not family.inside:
            return question
        reply, _ = session.within(question, "SELECT class FROM ontology_classify('o') WHERE holds;")
        # An ontology that cannot even be classified is a failure to report, not a candidate to pass over.
        if reply.sqlstate or set(family.inside) <= set(reply.rows) and set(family.outside).isdisjoint(reply.rows):
            return question
    raise AssertionError(f"{name} has run out of candidates")


@dataclass(frozen=True)
class Result:
    seed: int
    outcome: Outcome
    seconds: float
    message: str = ""


def ask(session: Session, name: str, seed: int) -> Result:
    question = question_of(session, name, seed)
    reply, seconds = session.within(question, question.call)
    if reply.sqlstate:
        return Result(seed, SQLSTATES.get(reply.sqlstate, Outcome.ERROR), seconds, f"{reply.sqlstate} {reply.message}")
    if question.check:
        expected, _ = session.within(question, question.check)
        if expected.sqlstate is None and sorted(expected.rows) != sorted(reply.rows):
            return Result(seed, Outcome.WRONG, seconds, f"{sorted(reply.rows)}, but the check gives {sorted(expected.rows)}")
    if seconds > session.seconds:
        return Result(seed, Outcome.SLOW, seconds, f"{seconds:.1f} s")
    return Result(seed, Outcome.EMPTY if reply.rows in ([], ["f"]) else Outcome.ANSWERED, seconds)


def connect(seconds: float) -> "closing[Session]":
    Database(DATABASE).execute("SELECT ontology_drop('o');")
    return closing(Session(seconds))


def survey(names: Sequence[str], seeds: range, seconds: float = SLOW_SECONDS) -> Iterator[str]:
    """The lines of a Markdown table, each as soon as it is known, and then a line for each failure."""
    shown = (Outcome.EMPTY, Outcome.NO_MODEL, *FAILURES)
    yield f"| Family | Questions | Empty or false | No model | Refused | Over {seconds:g} s | Wrong | Other errors | Median | Slowest |"
    yield "| --- " * 10 + "|"
    failures: list[str] = []
    with connect(seconds) as session:
        for name in names:
            results = [ask(session, name, seed) for seed in seeds]
            shares = (f"{100 * sum(result.outcome is outcome for result in results) / len(results):.3g}%" for outcome in shown)
            times = sorted(result.seconds * 1000 for result in results)
            yield f"| {name} | {len(results)} | {' | '.join(shares)} | {times[len(times) // 2]:.0f} ms | {times[-1]:.0f} ms |"
            failures += [f"{name} {result.seed}: {result.outcome.value}: {result.message}"
                         for result in results if result.outcome in FAILURES]
    if failures:
        yield from ("", *failures)
