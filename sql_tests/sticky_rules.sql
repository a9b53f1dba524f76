-- Sticky rules with an endless chase, in every function. They need no search.
\pset format unaligned
\pset tuples_only on
SET client_min_messages = warning;
CREATE TABLE mouse (name text);
CREATE TABLE elephant (name text);
INSERT INTO mouse VALUES ('jerry');
INSERT INTO elephant VALUES ('dumbo'), ('babar'), (NULL);
DO $$ BEGIN
  PERFORM ontology_create('zoo'), ontology_bind('zoo', 'mouse', 'mouse'), ontology_bind('zoo', 'elephant', 'elephant');
  PERFORM ontology_add('zoo', '
    mother(X, !Y), mouse(!Y) :- mouse(X).
    father(X, !Y), elephant(!Y) :- elephant(X).
    [size] bigger(X, Y) :- elephant(X), mouse(Y).
    [fear] fears(X, Y) :- bigger(X, Y), mother(_, Y).');
END $$;
SELECT class FROM ontology_classify('zoo') WHERE holds ORDER BY 1;

SET pg_ontology.search_limit = 0;
SELECT answer FROM ontology_answer('zoo', '?(X) :- father(X, Z), fears(Z, Y), mother(Y, _).') ORDER BY 1;
SELECT ontology_ask('zoo', '? :- fears($1, jerry).', params => '{dumbo}');
SELECT ontology_ask('zoo', '? :- father($1, Z), fears(Z, _).', params => '{dumbo}');
SELECT count(*) FROM ontology_explain('zoo', '?(X) :- father(X, Z), fears(Z, Y), mother(Y, _).') AS line WHERE line LIKE 'Method: Rewriting by piece%';
SELECT predicate, facts FROM ontology_materialize('zoo', '{bigger,fears}') ORDER BY 1;
SELECT ontology_consistent('zoo');
SELECT ontology_contains('zoo', '?(X) :- fears(X, _).', '?(X) :- elephant(X), mouse(_).');
SELECT ontology_contains('zoo', '?(X, Y) :- fears(X, Y).', '?(X, Y) :- bigger(X, Y).');
DO $$ BEGIN
  EXECUTE 'CREATE VIEW afraid AS ' || ontology_rewrite('zoo', '?(X) :- father(X, Z), fears(Z, Y), mother(Y, _).', 'sql');
END $$;
SELECT * FROM afraid ORDER BY 1;
RESET pg_ontology.search_limit;

SELECT DISTINCT label FROM ontology_why('zoo', 'fears(dumbo, _)') WHERE label IN ('size', 'fear') ORDER BY 1;
DO $$ BEGIN PERFORM ontology_add('zoo', '[brave] :- father(babar, Z), fears(Z, Y), mother(Y, _).'); END $$;
SELECT ontology_consistent('zoo');
SELECT DISTINCT label FROM ontology_violations('zoo');
DO $$ BEGIN PERFORM ontology_drop('zoo'); END $$;
DROP VIEW afraid;
DROP TABLE mouse, elephant;
