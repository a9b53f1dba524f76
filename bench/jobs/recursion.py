"""Recursion through an aggregate: shortest paths, and company control."""

import random
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path

from harness.measure import Bench, Comparison, Digest, Run, growth, require_equal
from harness.server import Database, counted, rows_of
from jobs.datalog import random_edges

ROWS = 1_000_000

DISTANCES = """
offer(X, Y, W) :- road(X, Y, W).
offer(X, Z, C) :- distance(X, Y, D), road(Y, Z, W), C = D + W.
distance(X, Y, D) :- D = min(C) { offer(X, Y, C) }.
"""
CONTROL = """
votes(X, X) :- owns(X, _, _).
votes(X, Y) :- controls(X, Y).
controls(X, Y) :- sum(P) { votes(X, Z), owns(Z, Y, P) } > 50.
"""
# Each round joins only the pairs that the last one found, and adds their shares to running totals.
CONTROL_LOOP = """
CREATE FUNCTION control() RETURNS TABLE (owner integer, company integer) LANGUAGE plpgsql AS $$
BEGIN
  CREATE TEMPORARY TABLE share (x, y, total) ON COMMIT DROP AS SELECT c0, c1, sum(c2) FROM owns GROUP BY 1, 2;
  CREATE UNIQUE INDEX ON share (x, y);
  CREATE TEMPORARY TABLE fresh ON COMMIT DROP AS SELECT x, y FROM share WHERE total > 50;
  LOOP
    RETURN QUERY TABLE fresh;
    EXIT WHEN NOT FOUND;
    ANALYZE fresh;
    CREATE TEMPORARY TABLE gain ON COMMIT DROP AS
      SELECT x, c1 AS y, sum(c2) AS total FROM fresh JOIN owns ON c0 = y WHERE x <> y GROUP BY 1, 2 ORDER BY 1, 2;
    ANALYZE gain;
    TRUNCATE fresh;
    WITH raised AS (
      INSERT INTO share TABLE gain ON CONFLICT (x, y) DO UPDATE SET total = share.total + excluded.total RETURNING *)
    INSERT INTO fresh SELECT x, y FROM raised JOIN gain USING (x, y)
      WHERE raised.total > 50 AND raised.total - gain.total <= 50;
    DROP TABLE gain;
  END LOOP;
END $$;
"""

Triples = Sequence[tuple[int, int, int]]


def load(bench: Bench, table: str, rows: Triples, rules: str) -> tuple[Database, Path]:
    path = bench.scratch / f"{table}.csv"
    path.write_text("".join(f"{a},{b},{c}\n" for a, b, c in rows))
    database = Database(f"{table}{len(rows)}")
    database.load([(table, ["integer"] * 3, path)])
    database.execute(f"ALTER TABLE {table} ADD PRIMARY KEY (c0, c1) INCLUDE (c2); VACUUM ANALYZE {table};")
    database.add(rules)
    return database, path


def roads(count: int) -> Triples:
    """Four to a node, with lengths so varied that few distances are equal."""
    rng = random.Random(6)
    ends = sorted({*random_edges(7, count // 4, count - 2), (0, 1), (0, 2)})
    return [(a, b, rng.randint(1, 1_000_000)) for a, b in rng.sample(ends, len(ends))]


def shortest_paths(bench: Bench) -> Iterator[Comparison]:
    job = "Shortest paths from one node, a million edges"
    program = bench.scratch / "dijkstra"
    subprocess.run(["g++", "-std=c++20", "-O2", "-DNDEBUG", "-o", program, Path(__file__).with_name("dijkstra.cpp")],
                   check=True)

    def boost(edges: Path) -> tuple[Run, Digest]:
        with edges.open() as file:
            seconds, *rows = subprocess.run([program], stdin=file, stdout=subprocess.PIPE, text=True,
                                            check=True).stdout.splitlines()
        return Run(float(seconds)), Digest.of(rows)

    statement = rows_of("?(Y, D) :- distance(0, Y, D), Y != 0.", ["integer", "bigint"])
    runs = []
    for count in (ROWS // 10, ROWS):
        database, edges = load(bench, "road", roads(count), DISTANCES)
        require_equal("Boost.Graph", database.digest(statement), boost(edges)[1])
        runs.append(database.time(bench, [counted(statement)]))
    scan = database.time(bench, ["SELECT count(c0), count(c1), count(c2) FROM road"],
                         "SET max_parallel_workers_per_gather = 0; SET jit = off;")
    yield Comparison(job, runs[1].seconds, "Boost.Graph's Dijkstra and one scan",
                     bench.median(lambda: boost(edges)[0]).seconds + scan.seconds)
    yield from growth(job, runs[0], runs[1], memory=True)


def holdings(count: int) -> Triples:
    """Groups of fifty companies. Each has three owners, who are older members of its group or, one time in ten,
    anyone. A third have a majority owner; the others fall only to owners who vote together."""
    rng, rows = random.Random(8), list[tuple[int, int, int]]()
    companies = count // 3
    for company in range(companies):
        first, owners = company // 50 * 50, set[int]()
        while len(owners) < 3:
            inside = company - first >= 3 and rng.random() < 0.9
            owners |= {rng.randrange(first, company) if inside else rng.randrange(companies)} - {company}
        shares = (60, 25, 15) if rng.random() < 1 / 3 else (45, 30, 25)
        rows += [(owner, company, share) for owner, share in zip(rng.sample(sorted(owners), 3), shares)]
    return rng.sample(rows, len(rows))


def company_control(bench: Bench) -> Iterator[Comparison]:
    job = "Company control, a million holdings"
    statement, loop = rows_of("?(X, Y) :- controls(X, Y).", ["integer"] * 2), "SELECT * FROM control()"
    settings = "SET temp_buffers = '1GB'; SET maintenance_work_mem = '1GB'; SET jit = off;"
    runs = []
    for count in (ROWS // 10, ROWS):
        database, _ = load(bench, "owns", holdings(count), CONTROL)
        database.execute(CONTROL_LOOP)
        require_equal("PL/pgSQL", database.digest(statement), database.digest(loop, settings))
        runs.append(database.time(bench, [counted(statement)]))
    yield Comparison(job, runs[1].seconds, "SQL in a PL/pgSQL loop", database.time(bench, [counted(loop)], settings).seconds)
    yield from growth(job, runs[0], runs[1], memory=True)
