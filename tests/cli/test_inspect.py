import os
import signal
import subprocess
import time

from client import PREFIXES, ClientTest, sql


class Inspection(ClientTest):
    def test_check(self) -> None:
        self.load(self.write("r.rules", "cat(tom). pet(X) :- cat(X). pet(X) :- dgo(X). [apart] :- cat(X), fish(X)."))
        report = self.client("check", self.ontology).stdout
        for part in ("nothing can fill:\n  dgo\n  fish\n", "yes  datalog\n", "Violations: none"):
            self.assertIn(part, report)
        self.client("check", self.ontology, "--strict", status=1)
        self.load(self.write("r.rules", "fish(tom)."))
        self.assertRegex(self.client("check", self.ontology, status=3).stdout, r"\[apart\] :- cat.*\n    .*fish\(tom\)")
        self.client("query", self.ontology, "?(X) :- pet(X).", status=3)

    def test_export_imports_back_unchanged(self) -> None:
        self.load(
            self.write(
                "f.ttl",
                PREFIXES
                + """
                :A rdfs:subClassOf
                    [ owl:onProperty :r; owl:allValuesFrom [ owl:onProperty :s; owl:someValuesFrom :B ] ] .
                :a a :A; :r :b, [ a :B ];
                    :v 1, "a", "two\\r\\nlines", "it's\\n% here", 1e300, "2024-01-02"^^xsd:date .""",
            ),
            self.write("r.rules", "[a label] p(1.50). p(2). half(Y) :- n(X, _, _, _), Y = X / 2. zero."),
            self.write("A.csv", "name\nb\n"),
        )
        sql(
            f"""CREATE TABLE n (x numeric, f float4, c char(3), t timestamptz);
                INSERT INTO n VALUES (7, 'NaN', 'abc', now()), (8, NULL, 'd', NULL);
                SELECT ontology_bind('{self.ontology}', 'n', 'n')"""
        )
        queries = [
            "?(X) :- A(X).",
            "?(X) :- v(_, X).",
            "?(X) :- half(X).",
            "?(X, F, C, T) :- n(X, F, C, T).",
            "?(X) :- p(X), zero.",
        ]
        before = [self.answers(query) for query in queries]
        text = self.client("export", self.ontology).stdout
        self.assertIn("[a label] p(1.50).", text)
        self.assertNotIn("NaN", self.client("export", self.ontology, "--rules-only").stdout)
        self.ontology += "_copy"
        self.client("import", self.ontology, "-", stdin=text)
        self.assertEqual(self.client("export", self.ontology).stdout, text)
        self.assertEqual([self.answers(query) for query in queries], before)
        sql(f"SELECT ontology_create('plain'); SELECT ontology_add('plain', $text${text}$text$)")

    def test_a_dropped_table_is_reported(self) -> None:
        self.load(self.write("r.rules", "p(a)."))
        sql(f"DROP TABLE {self.ontology}_facts.p")
        self.assertIn("is gone", self.client("export", self.ontology, status=1).stderr)
        self.assertIn("is gone", self.client("check", self.ontology, status=1).stdout)

    def drawn(self, *options: str) -> str:
        dot = self.client("graph", self.ontology, *options).stdout
        return subprocess.run(["dot", "-Tplain"], input=dot, stdout=subprocess.PIPE, text=True, check=True).stdout

    def test_graph_of_rules(self) -> None:
        self.load(self.write("r.rules", '<a"\\u005Cb>(x). c(X) :- <a"\\u005Cb>(X), not d(X).'))
        self.assertEqual(self.drawn().count("\nedge "), 2)

    def test_graph_of_a_derivation(self) -> None:
        self.load(
            self.write("f.ttl", PREFIXES + ":tom a :Cat . :Cat rdfs:subClassOf :Pet . :Pet rdfs:subClassOf :Animal .")
        )
        drawing = self.drawn("--why", "Animal(tom)")
        self.assertEqual((drawing.count("\nnode "), drawing.count("\nedge ")), (3, 2))
        self.client("graph", self.ontology, "--why", "Animal(rex)", status=1)


class CommandLine(ClientTest):
    def test_help_names_only_documented_options(self) -> None:
        manual = os.path.join(os.path.dirname(__file__), "../../src/cli/pg_ontology.1")
        with open(manual, encoding="utf-8") as page:
            documented = page.read().replace("\\-", "-")
        self.assertIn("import", self.client("-?").stdout)
        for command in ("import", "query", "classify", "check", "export", "graph"):
            words = self.client(command, "--help").stdout.replace(",", " ").split()
            self.assertEqual([word for word in words if word.startswith("--") and word not in documented], [])

    def test_exit_statuses(self) -> None:
        for arguments in ("", "frobnicate", "import o", "query o", "query o ?:-p. --format xml"):
            self.client(*arguments.split(), status=64)
        self.assertIn("absent.csv: cannot open", self.load("absent.csv", status=1).stderr)
        self.assertRegex(self.load(self.write("r.rules", "p(a).\np(b"), status=1).stderr, r"r\.rules: .*line 2")
        self.assertIn("empty", self.load("-", "--replace", status=1).stderr)
        self.client("check", "o", "-h", str(self.folder), status=2)
        self.client("query", "o", "SELECT * { ?s !:p ?o }", status=4)

    def test_connection_options(self) -> None:
        self.load(self.write("r.rules", "p(a)."))
        database = os.environ["PGDATABASE"]
        self.addCleanup(os.environ.__setitem__, "PGDATABASE", database)
        os.environ["PGDATABASE"] = "absent"
        self.client("check", self.ontology, "-w", status=2)
        self.client("-d", database, "check", self.ontology)
        self.client("check", self.ontology, f"--dbname=postgresql:///{database}")
        self.assertIn("nobody", self.client("check", self.ontology, "-d", database, "-wU", "nobody", status=2).stderr)

    def test_an_interrupt_cancels_the_statement(self) -> None:
        self.load(self.write("r.rules", "q(X) :- p(X)."))
        sql("CREATE VIEW slow AS SELECT 1 AS x FROM pg_sleep(600)")
        sql(f"SELECT ontology_bind('{self.ontology}', 'p', 'slow')")

        def wait_for_sleepers(count: int) -> None:
            query = (
                "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'"
            )
            for _ in range(600):
                if sql(query) == [str(count)]:
                    return
                time.sleep(0.1)
            self.fail(f"expected {count} sleeping statements")

        with subprocess.Popen(["pg_ontology", "query", self.ontology, "?(X) :- q(X)."]) as process:
            wait_for_sleepers(1)
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(), 130)
        wait_for_sleepers(0)
