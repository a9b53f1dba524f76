"""The catalog survives dumps, upgrades, replication, other encodings and a crash."""

import os
import shutil
import signal
import subprocess
from pathlib import Path
from unittest import mock

from sessions import ServerTest, Session, cluster_library, program, wait_until

POPULATE = """
    CREATE ROLE "Owner"; CREATE ROLE reader; CREATE ROLE former;
    CREATE SCHEMA "a b" AUTHORIZATION "Owner"; GRANT USAGE ON SCHEMA "a b" TO reader;
    SET ROLE "Owner";
    CREATE TABLE "a b".edge (gone int, a int, b int); ALTER TABLE "a b".edge DROP COLUMN gone;
    INSERT INTO "a b".edge VALUES (1, 2), (2, 3); GRANT SELECT ON "a b".edge TO reader;
    CREATE TABLE "a b".dropped (a int); CREATE TEMP TABLE passing (a int);
    SELECT ontology_create('g'), ontology_grant('g', 'reader'), ontology_grant('g', 'former');
    SELECT ontology_bind('g', 'edge', '"a b".edge'), ontology_bind('g', 'dropped', '"a b".dropped'),
           ontology_bind('g', 'passing', 'passing');
    SELECT ontology_add('g', 'reach(X, Y) :- edge(X, Y). reach(X, Z) :- reach(X, Y), edge(Y, Z). name("Zoë''s").');
    CREATE FUNCTION "a b".twice(int) RETURNS int IMMUTABLE RETURN $1 * 2;
    SET search_path = "a b", public; SELECT ontology_add('g', 'double(D) :- D = twice(4).'); RESET search_path;
    SELECT ontology_create_view('g', '"a b".reached', '?(Y) :- reach(1, Y).');
    SELECT ontology_materialize('g', '{reach}', 'a b');
    DROP TABLE "a b".dropped; ALTER TABLE "a b".edge RENAME a TO first;
    RESET ROLE;
    DROP OWNED BY former; DROP ROLE former"""


class Populated(ServerTest):
    def setUp(self) -> None:
        self.use_own_cluster("--data-checksums")  # pg_upgrade needs both clusters alike, and the default differs
        self.database, self.session = self.new_ontology()
        self.session.run(POPULATE)

    def assert_readable(self, session: Session) -> None:
        session.run("SET ROLE reader")
        self.assertEqual(session.answers("?(X, Y) :- reach(X, Y).", "g"), "1/2 1/3 2/3")
        self.assertEqual(session.answers("?(X) :- name(X).", "g"), "Zoë's")
        self.assertEqual(session.answers("?(D) :- double(D).", "g"), "8")
        for lost in ("dropped", "passing"):
            self.assertEqual(session.attempt(f"SELECT ontology_ask('g', '? :- {lost}(_).')"), "42704")
        self.assertEqual(session.attempt("SELECT ontology_consistent('o')"), "42501")
        session.run("RESET ROLE")
        self.assertEqual(session.run('SELECT sum(y) FROM "a b".reached'), "5")

    def assert_whole(self, session: Session) -> None:
        self.assert_readable(session)
        self.assertIn("reader", session.run("SELECT nspacl FROM pg_namespace WHERE nspname = 'ontology'"))
        session.run("""SET ROLE "Owner"; SELECT ontology_add('g', 'edge(3, 4).')""")
        self.assertEqual(session.run("SELECT facts FROM ontology_materialize('g', '{reach}', 'a b')"), "6")
        session.run('DROP TABLE "a b".edge')
        self.assertEqual(session.run("SELECT count(source) FROM ontology.bindings"), "0")


class Moves(Populated):
    def test_plain_dump(self) -> None:
        copy = self.new_database()
        program("psql", "-Xq", "-h", self.host, "-v", "ON_ERROR_STOP=1", copy,
                stdin=program("pg_dump", "-h", self.host, self.database))
        self.assert_whole(self.connect(copy))

    def test_custom_dump_restored_in_parallel_and_over_itself(self) -> None:
        copy, dump = self.new_database(), f"{self.host}/dump"
        program("pg_dump", "-h", self.host, "--format=custom", "--file", dump, self.database)
        restore = ["pg_restore", "-h", self.host, "--exit-on-error", "--jobs=4", "--dbname", copy, dump]
        program(*restore)
        session = self.connect(copy)
        self.assert_whole(session)
        program(*restore, "--clean", "--if-exists")
        self.assert_whole(session)

    def test_hot_standby(self) -> None:
        standby = self.new_directory()
        cluster_library("as_server", "pg_basebackup", "-h", self.host, "--checkpoint=fast", "--no-sync",
                        "--write-recovery-conf", "-D", f"{standby}/data")
        cluster_library("cluster_start", standby)
        session = self.connect(self.database, standby)
        self.assert_readable(session)
        self.assertEqual(session.attempt("SELECT ontology_add('g', 'edge(0, 0).')"), "25006")
        self.session.run("""ALTER TABLE "a b".edge RENAME TO moved; SELECT ontology_add('g', 'edge(3, 4).')""")
        count = "SELECT count(*) FROM ontology.rules"
        wait_until(lambda: session.run(count) == self.session.run(count))
        self.assertEqual(session.answers("?(Y) :- reach(1, Y).", "g"), "2 3 4")


class NextServer(Populated):
    """ONTOLOGY_NEXT_SERVER names the programs of a later server that has the extension. The default is this one."""

    def setUp(self) -> None:
        super().setUp()
        self.old_programs = os.path.dirname(shutil.which("postgres") or "")
        self.new_programs = os.environ.get("ONTOLOGY_NEXT_SERVER", self.old_programs)
        self.enterContext(mock.patch.dict(os.environ, PATH=f"{self.new_programs}:{os.environ['PATH']}"))
        self.new = self.new_directory()
        cluster_library("cluster_init", self.new, "--data-checksums")

    def assert_moved(self) -> None:
        session = self.connect(self.database, self.new)
        self.assertIn(session.run("SHOW server_version"), program("postgres", "--version"))
        self.assert_whole(session)

    def test_pg_upgrade(self) -> None:
        self.session.close()
        cluster_library("cluster_stop", self.host)
        cluster_library("as_server", "env", "--chdir", self.new, "--unset=PGHOST", "--unset=PGDATABASE", "pg_upgrade",
                        "--no-sync", "-b", self.old_programs, "-B", self.new_programs,
                        "-d", f"{self.host}/data", "-D", f"{self.new}/data")
        cluster_library("cluster_start", self.new)
        self.assert_moved()

    def test_dump(self) -> None:
        cluster_library("cluster_start", self.new)
        dump = program("pg_dumpall", "-h", self.host).replace("CREATE ROLE postgres;", "")
        program("psql", "-Xq", "-h", self.new, "-v", "ON_ERROR_STOP=1", "postgres", stdin=dump)
        self.assert_moved()


class Encodings(ServerTest):
    def test_latin1(self) -> None:
        _, session = self.new_ontology("--encoding=LATIN1", "--locale=C", "--template=template0")
        session.run("""
            CREATE TABLE "café" ("é" text PRIMARY KEY, n name);
            INSERT INTO "café" SELECT 'crème' || i, 'naïve' FROM generate_series(1, 1000) AS i;
            SELECT ontology_bind('o', 'café', '"café"'), ontology_add('o', '[règle] déjà(X, Y) :- café(X, Y).')""")
        self.assertEqual(session.answers("?(Y) :- déjà('crème7', Y)."), "naïve")
        self.assertEqual(session.run("""SELECT relation FROM ontology_materialize('o', '{déjà}');
                                        SELECT max(a) FROM "déjà" AS t(a)"""), '"déjà"\ncrème999')
        session.send("SELECT ontology_ask('o', '? :- déja(_, _).')")
        self.assertIn("déjà", session.receive()[1])
        self.assertEqual(session.run("SELECT ontology_remove('o', 'règle')"), "1")


class Crash(ServerTest):
    """Each edit changes two facts, a binding and a ledger row together, so a torn one shows."""

    EDIT = r"""
        \set n random(1, 20)
        BEGIN;
        SELECT ontology_grant('o', 'pg_monitor');
        SELECT toggle(:n);
        COMMIT;"""
    QUERY = """SELECT 1 / (count(*) = (SELECT count(*) FROM ledger))::int
               FROM ontology_answer('o', '?(N) :- first(N), second(N), recorded(N).');"""
    SETUP = """
        CREATE TABLE ledger (n int PRIMARY KEY);
        CREATE SEQUENCE edits;
        SELECT ontology_bind('o', 'recorded', 'ledger'), ontology_add('o', '[base] first(0). [base] second(0).');
        CREATE FUNCTION toggle(k int) RETURNS void LANGUAGE plpgsql AS $$ BEGIN
          DELETE FROM ledger WHERE n = k;
          IF FOUND THEN
            PERFORM ontology_remove('o', k::text), ontology_unbind('o', 'p' || k);
          ELSE
            INSERT INTO ledger VALUES (k);
            PERFORM ontology_add('o', format('[%1$s] first(%1$s). [%1$s] second(%1$s).', k)),
                    ontology_bind('o', 'p' || k, 'ledger');
          END IF;
          PERFORM nextval('edits');
        END $$"""

    def test_catalog_is_whole_after_a_backend_is_killed(self) -> None:
        self.use_own_cluster()
        database, session = self.new_ontology()
        session.run(self.SETUP)
        Path(self.host, "edit").write_text(self.EDIT)
        Path(self.host, "query").write_text(self.QUERY)
        with subprocess.Popen(["pgbench", "-h", self.host, "--no-vacuum", "--client=8", "--time=60", "-f", "edit@1",
                               "-f", "query@3", database], cwd=self.host, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, encoding="utf-8") as pgbench:
            wait_until(lambda: int(session.run("SELECT last_value FROM edits")) > 300 or pgbench.poll() is not None)
            victim = session.run("SELECT pid FROM pg_stat_activity WHERE application_name = 'pgbench' "
                                 "ORDER BY backend_xid IS NULL LIMIT 1")
            if victim:
                os.kill(int(victim), signal.SIGKILL)
            self.assertNotIn("ERROR", pgbench.communicate()[0])
        log = Path(self.host, "log")
        wait_until(lambda: "ready to accept connections" in log.read_text().partition("signal 9")[2])

        session = self.connect(database)
        session.run(self.QUERY)
        self.assertEqual(session.run("""
            SELECT (SELECT count(*) FROM ontology.rules WHERE label <> 'base') = 2 * count(*),
                   (SELECT count(*) FROM ontology.bindings WHERE predicate <> 'recorded') = count(*) FROM ledger"""), "t|t")
        session.run("SELECT toggle(21)")
