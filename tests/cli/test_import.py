import os
import pty
import select
import signal
import socket
import subprocess
import time
from subprocess import PIPE, STDOUT

from client import PREFIXES, ClientTest, sql

RDF_XML = """<?xml version="1.0" encoding="{encoding}"?>{doctype}
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:owl="http://www.w3.org/2002/07/owl#"
         xmlns="http://example.org/">{body}</rdf:RDF>"""


class Formats(ClientTest):
    def test_one_import_mixes_all_formats(self) -> None:
        self.load(
            self.write("a.rules", "staff(X) :- Boss(X). Boss(native)."),
            self.write("b.dlgp", "@facts chief(dlgp). @rules staff(X) :- chief(X). @queries ?(X) :- staff(X)."),
            self.write("c.dl", "Clerk(dl). Clerk SubClassOf staff."),
            self.write("d.ttl", PREFIXES + ":turtle a :Head . :Head rdfs:subClassOf :Boss ."),
            self.write(
                "e.nt", "<urn:nt> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://example.org/Head> ."
            ),
            self.write("f.owl", RDF_XML.format(encoding="UTF-8", doctype="", body='<Head rdf:about="urn:xml"/>')),
            self.write("Head.csv", "name\ncsv\n"),
        )
        expected = ["csv", "dl", "dlgp", "http://example.org/turtle", "native", "urn:nt", "urn:xml"]
        self.assertEqual(self.answers("?(X) :- staff(X)."), expected)
        self.assertEqual(sql(f'SELECT * FROM {self.ontology}_facts."Clerk"'), ["dl"])

    def test_chasebench_folder(self) -> None:
        self.write("s/schema/s.s-schema.txt", "sale {\n id : INTEGER,\n item : STRING\n}\nunused { a : DOUBLE }")
        self.write("s/schema/s.t-schema.txt", "sold { item : STRING, buyer : STRING }")
        self.write("s/dependencies/s.st-tgds.txt", "sale(?i, ?t) -> sold(?t, ?B) .")
        self.write("s/data/sale.csv", '1,"a, b"\n2,007\n')
        self.load("s")
        self.assertEqual(self.answers("?(T, N) :- sold(T, _), sale(I, T), N = I + 1."), ["007|3", "a, b|2"])
        self.assertEqual(self.answers("?(X) :- unused(X)."), [])
        self.write("s/data/stray.csv", "1\n")
        self.assertIn("stray", self.load("s", status=1).stderr)

    def test_files_as_people_save_them(self) -> None:
        xml = RDF_XML.format(
            encoding="UTF-16", doctype="", body='<rdf:Description rdf:about="urn:z"><n>Zoë</n></rdf:Description>'
        )
        self.write("n.rdf", xml.encode("utf-16"))
        self.write("r.rules", "\ufeffall(N) :- n(_, N).\r\nall(N) :- p(N, A), A > 1.\r\n")
        self.write("p.csv", "Prices\r\n\r\nname;price\r\nCafé;1,5\r\n;\r\nTea;0,5\r\n".encode("cp1252"))
        self.assertIn("p.csv: line 4 is not UTF-8", self.load("n.rdf", "r.rules", "p.csv", status=1).stderr)
        self.load("n.rdf", "r.rules", "p.csv", "--encoding", "windows-1252")
        self.assertEqual(self.answers("?(N) :- all(N)."), ["Café", "Zoë"])

    def test_typed_literals_compare_by_value(self) -> None:
        self.load(
            self.write(
                "t.ttl",
                PREFIXES
                + """
            :a :age 9; :born "2015-01-09"^^xsd:date . :b :age 10.5 . :c :kid [ :born "2020-01-01"^^xsd:date ] .""",
            )
        )
        self.assertEqual(self.answers("?(A) :- age(_, A), A > 9."), ["10.5"])
        self.assertEqual(self.answers("?(D) :- born(_, D), D > '2015-1-10'."), ["2020-01-01"])

    def test_a_quoted_constant_takes_the_type_of_a_column(self) -> None:
        self.load(
            self.write("sale.csv", "id,day\n1,2024-12-25\n2,2024-12-27\n"),
            self.write("r.rules", "holiday('2024-12-25'). odd(I) :- sale(I, D), holiday(D)."),
        )
        self.assertEqual(self.answers("?(I) :- odd(I)."), ["1"])

    def test_one_argument_holds_several_families(self) -> None:
        self.write(
            "t.ttl",
            PREFIXES
            + ':a :n 1; :v "01" . :n rdfs:subPropertyOf :v . [] :w "x" . :a a owl:Thing; :w 2 . :A a owl:Class .',
        )
        self.load(
            "t.ttl",
            self.write("r.rules", "p(1). p(a). q(b). q(Y) :- r(X), Y = X + 1. r(2)."),
            self.write("A.csv", "id\n7\n"),
        )
        self.assertIn("added 0 statements and 0 rows", self.load("t.ttl", "r.rules").stdout)
        self.assertCountEqual(self.answers("?(X) :- v(_, X). ?(X) :- w(_, X)."), ["01", "1", "2", "x"])
        self.assertEqual(self.answers("?(X) :- p(X). ?(X) :- q(X)."), ["1", "3", "a", "b"])
        self.assertEqual(self.answers("?(X) :- Thing(X)."), ["7", "http://example.org/a"])

    def test_a_named_type_reads_other_spellings(self) -> None:
        self.load(
            self.write("p.csv", "d,n\n01/02/24,007\n"), "--type", "d=date", "--date-order", "dmy", "--type", "n=int"
        )
        self.assertEqual(self.answers("?(D, N) :- p(D, N)."), ["2024-02-01|7"])

    def test_a_named_type_changes_no_value(self) -> None:
        sql("CREATE DOMAIN cents AS numeric(9, 2)")
        for sql_type, kept, changed, loss in [
            ("timestamp", "2024-01-02T13:00", "2024-01-02T13:00+05:00", "drop the time zone"),
            ("date", "2024-01-02 00:00", "2024-01-02 13:00", "drop the time of day"),
            ("time", "13:00", "13:00Z", "drop the time zone"),
            ("time", "13:00", "2024-01-02 13:00", "drop the date"),
            ("real", "0.1", "16777217", "round"),
            ("cents", "1.50", "1.505", "cut or round"),
            ("name", "n", "n" * 64, "cut"),
        ]:
            with self.subTest(sql_type=sql_type, changed=changed):
                options = ["--replace", "--type", f"v={sql_type}"]
                self.load(self.write("p.csv", f"k,v\na,{kept}\n"), *options)
                self.write("p.csv", f"k,v\na,{changed}\n")
                self.assertIn(f"would {loss}", self.load("p.csv", *options, status=1).stderr)
        self.write("r.rules", "%@types at(date).\nat('2024-01-02 13:00').")
        self.assertIn("time of day", self.load("r.rules", status=1).stderr)

    def test_a_file_that_yields_nothing_is_reported(self) -> None:
        self.load(self.write("good.rules", "p(a)."))
        for name, text in {
            "a.rules": "% p(b).",
            "a.dlgp": "@facts",
            "a.dl": "% A SubClassOf B.",
            "a.ttl": PREFIXES,
            "a.nt": "# nothing",
            "a.rdf": RDF_XML.format(encoding="UTF-8", doctype="", body=""),
        }.items():
            with self.subTest(name):
                message = f"{name}: it holds no statement and no fact"
                self.assertIn(message, self.load(self.write(name, text), "--replace", status=1).stderr)
                self.assertIn(message, self.load(name, "good.rules", "-q").stderr)
        self.assertEqual(self.answers("?(X) :- p(X)."), ["a"])
        for name, text, note in [
            ("b.csv", "k,v\n", "a header and no rows"),
            ("b.rules", "?(X) :- p(X).", "no statement and no fact"),
            ("b.ttl", PREFIXES + ":o a owl:Ontology .", "only the header"),
        ]:
            self.assertIn(note, self.load(self.write(name, text), "-q").stderr)

    def test_a_typed_literal_keeps_its_type_among_others(self) -> None:
        day = '"2024-01-02"^^xsd:date'
        axiom = f"[ owl:onProperty :v; owl:hasValue {day} ] owl:equivalentClass :Day ."
        data = f':a :v {day} . :b :v "2024-01-02", 5 . :c a :Day . :d :r [ :v {day} ] . :a :ok true .'
        self.load(self.write("t.ttl", PREFIXES + axiom + data))
        found = self.answers("?(X) :- Day(X). ?(X) :- r(X, Y), Day(Y).")
        self.assertEqual(found, [f"http://example.org/{name}" for name in "acd"])
        self.assertEqual(self.answers("SELECT * { ?x :ok true }"), ["http://example.org/a"])
        self.assertEqual(self.client("query", self.ontology, f"ASK {{ ?x :v {day} }}").stdout, "true\n")

    def test_missing_values(self) -> None:
        self.write("p.csv", "k,v\na,1\nb,\nc,NA\n")
        self.load("--null", "NA", "p.csv")
        self.assertEqual(self.answers("?(K) :- p(K, _)."), ["a", "b", "c"])
        self.load("p.csv", "--null", "NA", "--nulls", "skip", "--replace")
        self.assertEqual(self.answers("?(K) :- p(K, _)."), ["a"])

    def test_names_and_values_stay_text(self) -> None:
        self.ontology = 'it\'s "x"\\; --'
        header = f'"a""); --",xmin,xmin,{"é" * 40}1,{"é" * 40}2'
        self.load(self.write("p.csv", header + '\n\\.,\\N,\',"\t",$1\n'), "--predicate", "o'\"p")
        self.assertEqual(self.answers("?(A, B, C, D, E) :- <o'\"p>(A, B, C, D, E)."), ["\\.|\\N|'|\t|$1"])
        self.assertIn("the type", self.load("p.csv", "--type", "xmin=int); SELECT (1", status=1).stderr)


class Transactions(ClientTest):
    def test_a_failure_leaves_nothing(self) -> None:
        self.load(self.write("p.csv", "a,b\nx,y\n"), self.write("r.rules", "q(X) :- p(X)."), status=1)
        self.assertEqual(sql(f"SELECT to_regnamespace('{self.ontology}_facts')"), [""])
        self.client("check", self.ontology, status=1)

    def test_importing_again_adds_only_what_is_new(self) -> None:
        files = [
            self.write("p.csv", "k,v\na,1\nb,\nb,\n"),
            self.write("r.rules", "q(c). [l] q(K) :- p(K, _)."),
            self.write("t.ttl", PREFIXES + ":a :r :b, [ a :A ] ."),
        ]
        self.load(*files)
        self.assertIn("added 0 statements and 0 rows", self.load(*files).stdout)
        self.assertIn(
            "added 0 statements and 1 row ", self.load(self.write("more/p.csv", "k,v\na,1.0\nd,2.5\n")).stdout
        )
        self.assertIn("of type text here", self.load(self.write("bad/p.csv", "k,v\ne,007\n"), status=1).stderr)
        self.assertIn("another place", self.load(self.write("bad/p.csv", "v,k\ne,7\n"), status=1).stderr)
        self.assertEqual(self.answers("?(K) :- q(K)."), ["a", "b", "c", "d"])

    def test_replace_keeps_grants_and_other_tables(self) -> None:
        self.load(self.write("r.rules", "p(old). q(X) :- p(X)."), "--schema", "public")
        sql(
            f"""CREATE TABLE q AS SELECT 'mine' AS x; SELECT ontology_bind('{self.ontology}', 'p', 'q');
                SELECT ontology_grant('{self.ontology}', 'pg_monitor')"""
        )
        self.load(self.write("r.rules", "p(new). q(fact)."), "--schema", "public", "--replace")
        self.assertEqual(self.answers("?(X) :- p(X)."), ["mine", "new"])
        self.assertEqual(self.answers("?(X) :- q(X)."), ["fact"])
        self.assertEqual(
            sql(f"SELECT readers FROM ontology.ontologies WHERE name = '{self.ontology}'"), ["{pg_monitor}"]
        )

    def test_replace_refills_tables_in_place(self) -> None:
        self.load(self.write("p.csv", "k,v\na,1\n"), self.write("gone.csv", "k\nx\n"))
        facts = f"{self.ontology}_facts"
        sql(f"CREATE VIEW {facts}.mine AS TABLE {facts}.p; GRANT SELECT ON {facts}.p TO pg_monitor")
        self.load(self.write("p.csv", "k,v\nb,2\nc,\n"), "--replace")
        state = f"""TABLE {facts}.mine; SELECT has_table_privilege('pg_monitor', '{facts}.p', 'SELECT'),
                    to_regclass('{facts}.gone') IS NULL"""
        self.assertEqual(sql(state), ["b|2", "c|", "t|t"])
        self.assertIn("mine", self.load(self.write("p.csv", "k,v\nd,text\n"), "--replace", status=1).stderr)
        self.assertEqual(sql(state), ["b|2", "c|", "t|t"])

    def test_replace_works_for_a_member_of_the_owner(self) -> None:
        team, member = f"{self.ontology}_team", f"{self.ontology}_member"
        only_inherit = "WITH SET FALSE" if int(sql("SHOW server_version_num")[0]) >= 160000 else ""
        self.load(self.write("r.rules", "[l] p(old)."))
        sql(
            f"""CREATE ROLE {team}; CREATE ROLE {member} LOGIN; GRANT {team} TO {member} {only_inherit};
                SELECT ontology_set_owner('{self.ontology}', '{team}')"""
        )
        self.addCleanup(sql, f"SELECT ontology_drop('{self.ontology}'); DROP ROLE {member}, {team}")
        self.load(self.write("r.rules", "[l] p(new)."), "--replace", "-U", member)
        self.assertEqual(self.answers("?(X) :- p(X)."), ["new"])
        self.assertEqual(sql(f"SELECT owner FROM ontology.ontologies WHERE name = '{self.ontology}'"), [team])

    def test_replace_does_not_read_a_lost_table_as_empty(self) -> None:
        self.load(self.write("r.rules", "user(ann). allowed(X) :- user(X), not banned(X)."))
        sql(
            f"""CREATE TABLE banned AS SELECT 'ann' AS x; SELECT ontology_bind('{self.ontology}', 'banned', 'banned');
                DROP TABLE banned; DROP SCHEMA {self.ontology}_facts CASCADE"""
        )
        self.load("r.rules", "--replace")
        self.assertEqual(self.answers("?(X) :- user(X)."), ["ann"])
        self.assertIn("banned", self.client("query", self.ontology, "?(X) :- allowed(X).", status=1).stderr)

    def test_a_dropped_ontology_leaves_no_facts_to_the_next(self) -> None:
        self.load(self.write("r.rules", "p(old)."))
        sql(f"SELECT ontology_drop('{self.ontology}')")
        self.load(self.write("r.rules", "p(new)."))
        self.assertEqual(self.answers("?(X) :- p(X)."), ["new"])

    def test_an_unsupported_axiom_stops_the_import(self) -> None:
        self.write("t.ttl", PREFIXES + ":Cat rdfs:subClassOf :Pet, [ owl:someValuesFrom :Tail ] . :tom a :Cat .")
        self.assertRegex(self.load("t.ttl", status=4).stderr, "Cat.*subClassOf.*owl:onProperty is missing")
        self.client("query", self.ontology, "? :- Cat(_).", status=1)
        self.assertIn("owl:onProperty is missing", self.load("t.ttl", "--skip-unsupported", "--quiet").stderr)
        self.assertEqual(self.answers("?(X) :- Pet(X)."), ["http://example.org/tom"])

    def test_a_range_sees_the_literals_of_a_later_import(self) -> None:
        self.load(self.write("t.ttl", PREFIXES + ":age rdfs:range xsd:integer . :a :age 1 ."))
        self.client("check", self.ontology)
        self.load(self.write("d.ttl", PREFIXES + ':b :age "old" .'))
        self.assertIn("example.org/b", self.client("check", self.ontology, status=3).stdout)

    def test_a_progress_bar_only_on_a_terminal(self) -> None:
        self.assertEqual(self.load(self.write("r.rules", "p(a).")).stderr, "")
        screen, terminal = pty.openpty()
        with open(screen, "rb", buffering=0) as shown:
            subprocess.run(
                ["pg_ontology", "import", self.ontology, "r.rules"],
                cwd=self.folder,
                stdout=terminal,
                stderr=terminal,
                check=True,
            )
            self.assertRegex(shown.read(4096), rb"loading \[#+\] 100%")
            os.close(terminal)


class Waits(ClientTest):
    """Another session holds a lock until the client waits for it."""

    def hold(self, statements: str) -> subprocess.Popen[str]:
        session = self.enterContext(subprocess.Popen(["psql", "-XAtq"], stdin=PIPE, stdout=PIPE, text=True))
        assert session.stdin and session.stdout
        print(f"BEGIN; {statements}; SELECT 'held';", file=session.stdin, flush=True)
        self.assertIn("held\n", session.stdout)
        return session

    def blocked(self, command: str, *arguments: str) -> subprocess.Popen[str]:
        words = ["pg_ontology", command, self.ontology, *arguments]
        client = subprocess.Popen(words, cwd=self.folder, stdout=PIPE, stderr=STDOUT, text=True)
        while not sql("SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"):
            self.assertIsNone(client.poll())
            time.sleep(0.02)
        return client

    def test_an_interrupted_commit_reports_its_outcome(self) -> None:
        self.load(self.write("p.csv", "k\nold\n"))
        self.write("p.csv", "k\nnew\n")
        wait = "PERFORM pg_advisory_xact_lock(1);"
        define = "CREATE OR REPLACE FUNCTION slow() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN {} END';"
        sql(
            define.format("")
            + f"""CREATE CONSTRAINT TRIGGER slow AFTER INSERT ON {self.ontology}_facts.p INITIALLY DEFERRED
                  FOR EACH ROW EXECUTE FUNCTION slow()"""
        )
        self.hold("SELECT pg_advisory_lock(1)")
        outlast = "EXCEPTION WHEN query_canceled THEN RETURN NULL;"
        for handler, status, rows in [("", 130, ["old"]), (outlast, 0, ["new", "old"])]:
            sql(define.format(wait + handler))
            client = self.blocked("import", "p.csv")
            client.send_signal(signal.SIGINT)
            printed = client.communicate()[0]
            self.assertEqual((client.returncode, self.answers("?(K) :- p(K).")), (status, rows), printed)

    def test_an_export_does_not_miss_the_rows_of_a_reloaded_table(self) -> None:
        self.load(self.write("p.csv", "k\nold\n"))
        table = f"{self.ontology}_facts.p"
        reload = self.hold(f"TRUNCATE {table}; INSERT INTO {table} VALUES ('new')")
        client = self.blocked("export")
        reload.communicate("COMMIT;")
        self.assertIn("was reloaded", client.communicate()[0])
        self.assertEqual(client.returncode, 1)


class Isolation(ClientTest):
    def test_nothing_is_fetched(self) -> None:
        with socket.create_server(("127.0.0.1", 0)) as listener:
            self.write("other.txt", '<!ENTITY e "from another file">')
            for address in (f"http://127.0.0.1:{listener.getsockname()[1]}/x", (self.folder / "other.txt").as_uri()):
                body = '<rdf:Description rdf:about="urn:a"><n>&e;</n></rdf:Description>'
                for doctype in (
                    f'[<!ENTITY e SYSTEM "{address}">]',
                    f'[<!ENTITY % p SYSTEM "{address}"> %p;]',
                    f'SYSTEM "{address}"',
                ):
                    self.write(
                        "t.rdf", RDF_XML.format(encoding="UTF-8", doctype=f"<!DOCTYPE rdf:RDF {doctype}>", body=body)
                    )
                    self.assertRegex(self.load("t.rdf", status=1).stderr, "[Ee]ntity")
                body = f'<owl:Ontology rdf:about="urn:o"><owl:imports rdf:resource="{address}"/></owl:Ontology>'
                self.write("t.rdf", RDF_XML.format(encoding="UTF-8", doctype="", body=body))
                self.assertIn(f"<{address}>, which is not fetched", self.load("t.rdf").stderr)
            self.assertEqual(select.select([listener], [], [], 0)[0], [])
