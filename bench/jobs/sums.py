"""A sum by group over a table with a key, against GROUP BY."""

from collections.abc import Iterator

from harness.measure import Bench, Comparison, Run, growth, require_equal
from harness.server import Database, rows_of

ROWS = 10000000
LINES_PER_INVOICE = 100
GROUP_BY = "SELECT invoice, sum(amount) FROM line GROUP BY invoice"
TOTALS = rows_of("?(I, S) :- total(I, S).", ["integer", "numeric"])


def lines(rows: int) -> Database:
    """The lines of one invoice lie far apart."""
    database = Database(f"sums_{rows}")
    database.generate("line", f"SELECT i AS id, i % {rows // LINES_PER_INVOICE} AS invoice, i % 9973 AS amount "
                              f"FROM generate_series(1, {rows}) AS i")
    database.execute("ALTER TABLE line ADD PRIMARY KEY (id);")
    database.add("total(I, S) :- S = sum(A) { line(_, I, A) }.")
    require_equal("GROUP BY", database.digest(TOTALS), database.digest(GROUP_BY))
    return database


def by_group(bench: Bench) -> Iterator[Comparison]:
    def time(database: Database, statement: str) -> Run:
        # A mere count of the rows would let the planner drop the sum.
        return database.time(bench, [f"SELECT max(total) FROM ({statement}) AS totals (invoice, total)"])

    small = time(lines(ROWS // 10), TOTALS)
    database = lines(ROWS)
    large = time(database, TOTALS)
    yield Comparison("A sum by group, ten million rows", large.seconds, "GROUP BY", time(database, GROUP_BY).seconds)
    yield from growth("The same", small, large, memory=True)
