"""What a released version stored is whole after ALTER EXTENSION UPDATE, and the extension is as a fresh one."""

import os
import shutil
from pathlib import Path

from sessions import HERE, ServerTest, Session, program


class Upgrade(ServerTest):
    STORED = """
        SELECT (name, owner, readers)::text FROM ontology.ontologies
        UNION ALL SELECT (ontology, ordinal, label, statement)::text FROM ontology.rules
        UNION ALL SELECT (ontology, ordinal, predicate, source, columns, nulls, source_name)::text FROM ontology.bindings
        ORDER BY 1"""

    def install_first_release(self) -> str:
        """Under a version name of its own, which the installed script cannot shadow."""
        scripts = Path(os.environ["ONTOLOGY_STAGE"] + program(os.environ["PG_CONFIG"], "--sharedir")) / "extension"
        shutil.copyfile(HERE / "first_release/pg_ontology--0.1.0.sql", scripts / "pg_ontology--frozen.sql")
        (scripts / "pg_ontology--frozen--0.1.0.sql").touch()
        for script in scripts.glob("*--frozen*"):
            script.chmod(0o644)
            self.addCleanup(script.unlink)
        database = self.new_database()
        self.connect(database).run("CREATE EXTENSION pg_ontology VERSION frozen")
        program("psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-f", HERE / "first_release/catalog.sql", database)
        return database

    def assert_answers(self, session: Session) -> None:
        self.assertEqual(session.answers("?(X) :- reach(1, X), owner(X, _)."), "3")
        self.assertEqual(session.answers("?(X, N) :- far(1, X), label(X, N)."), "3/Zoë's")
        self.assertEqual(session.answers("?(X) :- odd(X). ?(X) :- even(X)."), "1 2")
        self.assertEqual(session.answers("?(S) :- twice(2, S)."), "4")
        self.assertEqual(session.attempt("SELECT ontology_ask('o', '? :- lost(_).')"), "42704")
        self.assertEqual(session.run("SELECT sum(y) FROM reached"), "5")
        self.assertEqual(session.run("SET ROLE pg_monitor; SELECT count(*) FROM ontology.ontologies; RESET ROLE"), "1")

    def test_from_the_first_release(self) -> None:
        database = self.install_first_release()
        session = self.connect(database)
        stored = session.run(self.STORED)
        self.assert_answers(session)  # the new library, on the old catalog

        session.run("ALTER EXTENSION pg_ontology UPDATE")
        self.assertEqual(session.run(self.STORED), stored)
        self.assert_answers(session)
        copy = self.new_database()
        program("psql", "-Xq", "-v", "ON_ERROR_STOP=1", copy, stdin=program("pg_dump", database))
        self.assert_answers(self.connect(copy))

        self.assertEqual(session.run("SELECT ontology_remove('o', 'step')"), "1")
        self.assertEqual(session.run("SELECT facts FROM ontology_materialize('o', '{reach}', 'public')"), "2")
        self.assertEqual(session.run("SELECT count(*) FROM over_reach"), "2")
        session.run("""CREATE TABLE coded AS SELECT * FROM (VALUES ('a', 'x'), ('a', '_:n')) AS rows (code, member);
                       SELECT ontology_bind_by('o', 'coded', 'code', '{member}', 'is_', 'labelled')""")
        self.assertEqual(session.answers("?(X) :- is_a(X)."), "x")

    def test_the_objects_are_those_of_a_fresh_install(self) -> None:
        session = self.connect(self.install_first_release())
        session.run("ALTER EXTENSION pg_ontology UPDATE")
        query = (HERE / "extension_objects.sql").read_text()
        self.assertEqual(set(session.run(query).splitlines()), set(self.new_ontology()[1].run(query).splitlines()))
