"""Large ontologies: importing, classifying, and queries that reach little of them."""

import gzip
import os
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

from harness.measure import Bench, Comparison, Digest, Run, growth, require_equal
from harness.peers import timed
from harness.server import Database, counted, literal, rows_of

GALEN = "http://www.co-ode.org/ontologies/galen#"
PREFIXES = """@prefix : <http://example.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""
PAIRS = f"SELECT sub, super FROM ontology_hierarchy('o') WHERE super ^@ '{GALEN}' AND sub ^@ '{GALEN}'"


def measured(bench: Bench, command: list[str | Path]) -> Run:
    """Through `time`, since a child of this process would start with its peak of memory."""
    peak = bench.scratch / "peak"
    seconds = timed(["time", "--format=%M", f"--output={peak}", *command], bench.scratch / "measured.out").seconds
    return Run(seconds, int(peak.read_text()) / 1024)


def imported(bench: Bench, file: Path) -> tuple[Database, Run]:
    """Into a new database, with the server's default settings. The memory is the client's."""
    database = Database("imported")
    return database, measured(bench, ["pg_ontology", "--dbname", database.name, "import", "o", file])


def galen_file(bench: Bench) -> Path:
    file = bench.scratch / "galen.nt"
    file.write_bytes(gzip.decompress((bench.ontologies / "files/galen-el.nt.gz").read_bytes()))
    return file


def classify(bench: Bench) -> Iterator[Comparison]:
    file = galen_file(bench)
    loading = bench.median(lambda: imported(bench, file)[1])
    database, _ = imported(bench, file)
    expected = gzip.decompress((bench.ontologies / "expected/galen-el.tsv.gz").read_bytes()).decode()
    require_equal("Konclude", database.digest(PAIRS), Digest.of(expected.splitlines()))
    ours = database.time(bench, [counted(PAIRS)])
    theirs = bench.median(lambda: measured(
        bench, ["Konclude", "classification", "-w", str(os.cpu_count()), "-i", file, "-o", bench.scratch / "galen.xml"]))
    yield Comparison("Import and classify GALEN", loading.seconds + ours.seconds, "Konclude", theirs.seconds)
    yield Comparison("Import and classify GALEN, memory", loading.megabytes + ours.megabytes, "Konclude", theirs.megabytes, "MB")
    yield Comparison("Classify GALEN", ours.seconds, "importing it", loading.seconds)


def coded_rows(bench: Bench) -> Iterator[Comparison]:
    database, _ = imported(bench, galen_file(bench))
    database.execute(f"""
        CREATE TABLE closure AS SELECT substr(sub, {len(GALEN) + 1}) AS sub, super FROM ({PAIRS}) AS pairs;
        CREATE TABLE codes AS SELECT row_number() OVER (ORDER BY sub) - 1 AS number, sub FROM closure GROUP BY sub;
        INSERT INTO closure SELECT sub, '{GALEN}' || sub FROM codes;
        CREATE TABLE finding (id text NOT NULL, code text NOT NULL);
        INSERT INTO finding SELECT 'f' || n, sub FROM generate_series(1, 1000000::bigint) AS n
          JOIN codes ON number = n * 7919 % (SELECT count(*) FROM codes) ORDER BY n;
        CREATE INDEX ON finding (code); CREATE INDEX ON finding (id); CREATE INDEX ON closure (super, sub); VACUUM ANALYZE;
        SELECT ontology_bind_by('o', 'finding', 'code', '{{id}}', '{GALEN}');""")
    sizes = Counter(database.execute("SELECT super FROM closure").split())
    for wanted in (20, 200, 2000):
        name = min(sorted(sizes), key=lambda each: abs(sizes[each] - wanted))
        ours = rows_of(f"?(X) :- <{name}>(X).", ["text"])
        theirs = f"SELECT DISTINCT id FROM finding JOIN closure ON sub = code WHERE super = {literal(name)}"
        require_equal("SQL", database.digest(ours), database.digest(theirs))
        yield Comparison(f"A GALEN class with {sizes[name]:,} codes, a million rows", database.latency(bench, [counted(ours)]),
                         "SQL on a closure table", database.latency(bench, [counted(theirs)]))


def unrelated_rules(bench: Bench) -> Iterator[Comparison]:
    database = Database("unrelated")
    database.generate("boss", "SELECT n AS worker, n / 10 AS boss FROM generate_series(1, 100000) AS n")
    database.execute("CREATE INDEX ON boss (worker)")
    database.add("above(X, Y) :- boss(X, Y). above(X, Z) :- above(X, Y), boss(Y, Z).")
    statements = [rows_of(f"?(Y) :- above({n}, Y).", ["integer"]) for n in range(90000, 90105)]
    alone, answers = database.latency(bench, statements), database.digest(statements[0])
    database.add("\n".join(f"c{n // 2}(X) :- c{n}(X)." if n % 4 else f"r{n % 100}(X, !Y), c{n + 1}(!Y) :- c{n}(X)."
                           for n in range(1, 100001)))
    require_equal("the query alone", database.digest(statements[0]), answers)
    yield Comparison("A selective query, 100,000 unrelated rules", database.latency(bench, statements), "without them", alone)


def blank_nodes(bench: Bench) -> Iterator[Comparison]:
    query = "?(V) :- <http://example.org/sensor>(R, 'http://example.org/s{}'), <http://example.org/value>(R, V)."
    statements = [f"SELECT * FROM ontology_answer('o', {literal(query.format(n))})" for n in range(105)]
    seconds, answers = [], []
    for prefix in ("_:r", ":r"):
        file = bench.scratch / "readings.ttl"
        file.write_text(PREFIXES + "".join(f"{prefix}{n} a :Reading; :sensor :s{n % 5000}; :value {n} .\n" for n in range(50000)))
        database, _ = imported(bench, file)
        seconds.append(database.latency(bench, statements))
        answers.append(database.digest(statements[0]))
    require_equal("the data with IRIs", *answers)
    yield Comparison("A selective query, 50,000 blank nodes", seconds[0], "with IRIs", seconds[1])


def axioms(count: int) -> str:
    return "".join(f":C{n} rdfs:subClassOf :C{n // 2}, [ a owl:Restriction; owl:onProperty :r{n % 50}; "
                   f"owl:someValuesFrom :C{n // 3} ] .\n" for n in range(1, count // 2 + 1))


def disjoint_classes(count: int) -> str:
    return f"[] a owl:AllDisjointClasses; owl:members ({' '.join(f':C{n}' for n in range(count))}) ."


def classes_with_members(count: int) -> str:
    return "".join(f":a{n} a :C{n} . :b{n} a :C{n} .\n" for n in range(count))


def imports(bench: Bench) -> Iterator[Comparison]:
    kinds: list[tuple[Callable[[int], str], int]] = [(axioms, 50000), (disjoint_classes, 20000), (classes_with_members, 20000)]
    for write, count in kinds:
        runs = []
        for size in (count // 10, count):
            file = bench.scratch / "sample.ttl"
            file.write_text(PREFIXES + write(size))
            runs.append(bench.median(lambda: imported(bench, file)[1]))
        yield from growth(f"Import {count:,} {write.__name__.replace('_', ' ')}", runs[0], runs[1], memory=True)
