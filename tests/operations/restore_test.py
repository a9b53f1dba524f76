"""A restore or a subscription brings the whole catalog, or the calls that would miss a part of it fail."""

from pathlib import Path

from sessions import ServerTest, cluster_library, program, wait_until

ADMISSION = """
    CREATE TABLE person (id int PRIMARY KEY, name text); INSERT INTO person VALUES (1, 'a'), (2, 'b');
    CREATE TABLE banned AS SELECT 1 AS id;
    SELECT ontology_bind('o', 'person', 'person', '{id}'), ontology_bind('o', 'banned', 'banned'),
           ontology_add('o', 'admitted(X) :- person(X), not banned(X).')"""
ADMITTED = "?(X) :- admitted(X)."


class Restores(ServerTest):
    def setUp(self) -> None:
        self.database, self.session = self.new_ontology()
        self.session.run(ADMISSION)

    def restored(self, *options: str, before: str = "") -> str:
        copy = self.new_database()
        program("psql", "-Xq", copy, stdin=before + program("pg_dump", *options, self.database))
        return copy

    def test_a_view_that_is_restored_after_the_data(self) -> None:
        self.session.run("""CREATE MATERIALIZED VIEW late AS SELECT id, name, count(*) FROM person GROUP BY id;
                            SELECT ontology_bind('o', 'late', 'late', '{name}')""")
        session = self.connect(self.restored())
        self.assertEqual(session.answers(ADMITTED), "2")
        self.assertEqual(session.answers("?(N) :- late(N)."), "a b")

    def test_a_binding_by_a_column_with_blank_nodes(self) -> None:
        self.session.run("""CREATE TABLE triple (s text, p text, o text);
                            INSERT INTO triple VALUES ('a', 'has', '_:n'), ('_:n', 'is', 'b');
                            SELECT ontology_bind_by('o', 'triple', 'p', '{s,o}', 't_', 'labelled')""")
        session = self.connect(self.restored())
        self.assertEqual(session.answers("?(X, Z) :- t_has(X, Y), t_is(Y, Z)."), "a/b")
        self.assertEqual(session.answers("?(Y) :- t_has(_, Y). ?(Y) :- t_is(_, Y)."), "b")

    def test_several_names_and_an_undecided_axiom(self) -> None:
        self.session.run("""SELECT ontology_bind('o', 'name', 'person', '{name}'),
                                   ontology_add('o', 'a == c. :- banned(3), <$undecided>(unsaid).')""")
        session = self.connect(self.restored())
        self.assertEqual(session.answers("?(N) :- name(N)."), "a b c")
        session.run("INSERT INTO banned VALUES (3)")
        self.assertEqual(session.attempt(f"SELECT ontology_answer('o', '{ADMITTED}')"), "54000")

    def test_a_table_that_is_left_out_is_not_empty(self) -> None:
        session = self.connect(self.restored("--exclude-table=banned"))
        self.assertEqual(session.attempt(f"SELECT ontology_answer('o', '{ADMITTED}')"), "42704")
        self.assertEqual(session.answers("?(X) :- person(X)."), "1 2")
        session.run("CREATE TABLE banned AS SELECT 2 AS id")
        self.assertEqual(session.attempt(f"SELECT ontology_answer('o', '{ADMITTED}')"), "42704")
        session.run("SELECT ontology_bind('o', 'banned', 'banned')")
        self.assertEqual(session.answers(ADMITTED), "1")

    def test_a_catalog_table_that_is_left_out(self) -> None:
        for table in ("ontology.bindings", "ontology.rules"):
            with self.subTest(table):
                session = self.connect(self.restored(f"--exclude-table-data={table}"))
                self.assertEqual(session.attempt(f"SELECT ontology_answer('o', '{ADMITTED}')"), "42704")

    def test_drop_owned_touches_only_its_role(self) -> None:
        self.session.run("SELECT ontology_set_owner('o', 'pg_monitor'), ontology_grant('o', 'pg_read_all_stats')")
        ways = {("--data-only", "--disable-triggers"): program("pg_dump", "--schema-only", self.database) + "\n",
                ("--no-privileges",): "SET session_replication_role = replica;\n"}
        for options, before in ways.items():
            with self.subTest(options):
                session = self.connect(self.restored(*options, before=before))
                session.run("BEGIN; CREATE ROLE bystander; DROP OWNED BY bystander")
                self.assertEqual(session.run("SELECT owner, readers FROM ontology.ontologies; ROLLBACK"),
                                 "pg_monitor|{pg_read_all_stats}")


class Subscription(ServerTest):
    def test_a_binding_that_the_subscriber_lacks_does_not_stop_it(self) -> None:
        self.host = self.new_directory()
        cluster_library("cluster_init", self.host)
        with Path(self.host, "data/postgresql.conf").open("a") as settings:
            settings.write("wal_level = logical\n")
        cluster_library("cluster_start", self.host)
        database = self.new_database()
        publisher, subscriber = self.connect(database), self.connect(self.new_database())
        for session in (publisher, subscriber):
            session.run("CREATE EXTENSION pg_ontology; CREATE TABLE t (id int PRIMARY KEY)")
        publisher.run("CREATE PUBLICATION p FOR ALL TABLES; SELECT pg_create_logical_replication_slot('s', 'pgoutput')")
        subscriber.run(f"""CREATE SUBSCRIPTION s CONNECTION 'host={self.host} dbname={database}' PUBLICATION p
                           WITH (create_slot = false, copy_data = false)""")

        publisher.run("""CREATE VIEW v AS TABLE t; SELECT ontology_create('o'), ontology_set_owner('o', 'pg_monitor');
                         SELECT ontology_bind('o', 't', 't'), ontology_bind('o', 'v', 'v'); INSERT INTO t VALUES (1)""")
        wait_until(lambda: subscriber.run("SELECT count(*) FROM t") == "1")
        self.assertEqual(subscriber.answers("?(X) :- t(X)."), "1")
        self.assertEqual(subscriber.attempt("SELECT ontology_ask('o', '? :- v(_).')"), "42704")
        self.assertEqual(subscriber.run("SELECT owner FROM ontology.ontologies"), "pg_monitor")
