-- Blank nodes as rows. SQL refuses them, so each outcome names the three ways.
\i sql_tests/include/outcome.psql
CREATE TABLE reading (sensor text NOT NULL, node text NOT NULL);
CREATE TABLE triple (s text NOT NULL, p text NOT NULL, o text);
CREATE TABLE plain (a text NOT NULL);
INSERT INTO reading VALUES ('s1', '_:a'), ('s2', '_:b'), ('s3', '_:a'), ('s4', '_::a'), ('s5', 'r');
INSERT INTO triple VALUES ('_:a', 'value', 'hot'), ('_:b', 'value', 'cold'), ('_::a', 'value', 'odd'), ('r', 'value', NULL),
                          ('_:b', 'name', 'bea'), ('_:a', 'next', '_:b');
INSERT INTO plain VALUES ('_:a');
SELECT ontology_create('o'), ontology_bind('o', 'reading', 'reading', nulls => 'labelled'),
       ontology_bind_by('o', 'triple', 'p', '{s,o}', nulls => 'labelled'), ontology_bind('o', 'plain', 'plain');
SELECT query, outcome(query) FROM unnest(ARRAY[
  '?(S, V) :- reading(S, N), value(N, V).', '?(V) :- reading(s1, N), value(N, V).', '?(S) :- reading(S, N), value(N, cold).',
  '?(V) :- reading(s3, N), next(N, M), value(M, V).', '?(N) :- reading(_, N).', '?(S) :- reading(s1, N), reading(S, N).',
  '?(S) :- reading(S, "_:a").', '?(S) :- plain(N), reading(S, N).', '?(S) :- reading(S, N), not name(N, _).',
  '?(S) :- reading(S, N), N <= N.', '?(X) :- plain(X).']) AS query;
SELECT predicate, args FROM ontology_facts('o', '_:a') ORDER BY 1;

-- An equality that joins two tables on a blank node merges it, with a constant or with another.
SELECT ontology_add('o', '[named] N = M :- reading(_, N), name(N, M).');
SELECT outcome('?(N) :- reading(s2, N).'), outcome('?(V) :- value(bea, V).'), ontology_consistent('o');
SELECT ontology_remove('o', 'named'), ontology_add('o', '[one] N = M :- reading(_, N), next(N, M).');
SELECT outcome('?(V) :- reading(s1, N), value(N, V).');
SELECT ontology_remove('o', 'one');

-- They are keys for an index.
INSERT INTO reading SELECT 'many' || i, '_:n' || i FROM generate_series(1, 5000) AS i;
INSERT INTO triple SELECT '_:n' || i, 'value', i FROM generate_series(1, 5000) AS i;
CREATE INDEX ON reading (sensor);
CREATE INDEX ON triple (p, s);
ANALYZE reading, triple;
SELECT line FROM ontology_explain('o', '?(V) :- reading(many9, N), value(N, V).', true) AS line WHERE line ~ '^Source';
SELECT outcome('?(V) :- reading(many9, N), value(N, V).');
DELETE FROM ontology.ontologies;
