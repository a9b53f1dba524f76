-- An axiom that rules cannot say fails a call only where its trigger matches.
\pset format unaligned
\pset tuples_only on
CREATE TABLE part (piece text NOT NULL, whole text NOT NULL);
CREATE TABLE engine (id text NOT NULL);
INSERT INTO part VALUES ('wheel', 'car');
SELECT FROM ontology_create('o');
SELECT FROM ontology_bind('o', 'part', 'part');
SELECT FROM ontology_bind('o', 'engine', 'engine');
SELECT FROM ontology_add('o', $$
  piece(X) :- part(X, _).
  [odd] :- engine(X), part(X, _), <$undecided>('an engine has an even number of parts').
$$);
SELECT * FROM ontology_answer('o', '?(X) :- piece(X).');
SELECT ontology_consistent('o'), ontology_count_models('o'), (SELECT count(*) FROM ontology_violations('o'));
SELECT * FROM ontology_facts('o', 'wheel') ORDER BY 1;
SELECT * FROM ontology_why('o', 'piece(wheel)');
SELECT ontology_create_view('o', 'pieces', '?(X) :- piece(X).');
TABLE pieces;
SELECT ontology_ask('o', '? :- piece(wheel). engine($1).', '{car}');

-- These speak of every database, so also of one where the trigger matches.
SELECT ontology_contains('o', '?(X) :- piece(X).', '?(X) :- engine(X), part(X, _).');
SELECT ontology_contains('o', '?(X) :- engine(X).', '?(X) :- piece(X).');
\set VERBOSITY sqlstate
SELECT ontology_contains('o', '?(X) :- part(_, X).', '?(X) :- engine(X), part(X, _).');
SELECT ontology_rewrite('o', '?(X) :- piece(X).', 'datalog');
SELECT ontology_rewrite('o', '?(X) :- piece(X).', 'sql');
SELECT ontology_rewrite('o', '?(X) :- piece(X).', 'modeq');

SELECT ontology_ask('o', '? :- piece(wheel). engine($1).', '{wheel}');
INSERT INTO engine VALUES ('wheel');
TABLE pieces;
SELECT * FROM ontology_answer('o', '?(X) :- piece(X).', mode => 'possible');
SELECT * FROM ontology_facts('o');
SELECT * FROM ontology_facts('o', 'car');
SELECT ontology_consistent('o');
SELECT * FROM ontology_violations('o');
SELECT * FROM ontology_models('o');
SELECT ontology_count_models('o');
SELECT * FROM ontology_materialize('o');
SELECT * FROM ontology_why('o', 'piece(wheel)');
SET pg_ontology.evaluator = sql;
SELECT * FROM ontology_answer('o', '?(X) :- piece(X).');
RESET pg_ontology.evaluator;
SET pg_ontology.check_consistency = off;
SELECT * FROM ontology_answer('o', '?(X) :- piece(X).');
RESET pg_ontology.check_consistency;
\set VERBOSITY default
SELECT * FROM ontology_answer('o', '?(X) :- piece(X).');

-- No axiom can mend this.
SELECT FROM ontology_add('o', '[no_wheels] :- piece(wheel).');
SELECT ontology_consistent('o');
SELECT * FROM ontology_answer('o', '?(X) :- piece(X).');
DROP VIEW pieces;
DROP TABLE part, engine CASCADE;
SELECT FROM ontology_drop('o');
