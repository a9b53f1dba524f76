-- ontology_facts
\pset format unaligned
\pset tuples_only on
\set VERBOSITY terse
CREATE TABLE visit (person text NOT NULL, room int, day date, fee numeric(5, 2));
INSERT INTO visit VALUES ('ann', 7, '2024-05-01', 7), ('7', 8, '2024-05-02', 1), ('bob', NULL, '2024-05-01', 2);
SELECT ontology_create('o'), ontology_bind('o', 'visit', 'visit');
SELECT ontology_add('o', $$
  open. guest(P), host(P, !H) :- visit(P, _, _, _). in(P) or out(P) :- guest(P).
  thing(R) :- visit(_, R, _, _). thing(P) :- guest(P). thing(D) :- visit(_, _, D, _).
  third(T) :- visit(_, 8, _, F), T = F / 3. same(ann, ann).$$);
CREATE FUNCTION facts(about text) RETURNS text LANGUAGE sql AS $$
  SELECT string_agg(fact, ' ' ORDER BY fact COLLATE "C") FROM ontology_facts('o', about), concat(predicate, args) AS fact $$;
SET client_min_messages = warning;
SET DateStyle = ISO;
SELECT facts(NULL);
SELECT about, facts(about)
FROM unnest('{ann,bob,7,7.00,07,2024-05-01,May 1 2024,0.33333333333333333333,nobody,""}'::text[]) AS about;

-- Only the rows about the value are read.
SELECT ontology_clear('o'), ontology_unbind('o', 'visit');
CREATE TABLE link (a int PRIMARY KEY, b int NOT NULL UNIQUE);
INSERT INTO link SELECT i, i + 1 FROM generate_series(1, 10000) AS i;
ANALYZE link;
SELECT ontology_bind('o', 'link', 'link'), ontology_add('o', 'two(X, Z) :- link(X, Y), link(Y, Z).');
BEGIN;
SELECT seq_scan AS before FROM pg_stat_xact_user_tables WHERE relname = 'link' \gset
SELECT facts('50');
SELECT seq_scan - :before FROM pg_stat_xact_user_tables WHERE relname = 'link';
COMMIT;

SELECT ontology_add('o', '[never] :- link(9, _).');
SELECT facts('50');
SELECT facts(NULL);
DELETE FROM ontology.ontologies;
