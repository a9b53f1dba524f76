"""Measurements, and the check that the sides of one agree."""

import statistics
import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

# A side that takes longer than this is timed only once.
SLOW_SECONDS = 15.0


class Disagreement(Exception):
    pass


@dataclass(frozen=True)
class Digest:
    """A set of rows, whatever their order."""

    rows: int
    checksum: int

    @staticmethod
    def of(rows: Iterable[str]) -> "Digest":
        count = checksum = 0
        for row in rows:
            count += 1
            checksum += zlib.crc32(row.encode())
        return Digest(count, checksum)


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float = 0.0


@dataclass(frozen=True)
class Comparison:
    job: str
    ours: float
    against: str
    theirs: float
    unit: str = "s"


@dataclass(frozen=True)
class Bench:
    scratch: Path
    chasebench: Path
    ontologies: Path
    runs: int

    def median(self, run: Callable[[], Run], first: Run | None = None) -> Run:
        runs = [first or run()]
        while len(runs) < self.runs and runs[0].seconds < SLOW_SECONDS:
            runs.append(run())
        return Run(statistics.median(r.seconds for r in runs), statistics.median(r.megabytes for r in runs))


def require_equal(what: str, ours: object, theirs: object) -> None:
    if ours != theirs:
        raise Disagreement(f"{what} gives {theirs}, but pg_ontology gives {ours}")


def growth(job: str, small: Run, large: Run, memory: bool = False) -> list[Comparison]:
    rows = [Comparison(job, large.seconds, "a tenth of the data", small.seconds)]
    if memory:
        rows.append(Comparison(f"{job}, memory", large.megabytes, "a tenth of the data", small.megabytes, "MB"))
    return rows
