-- Tables in which a column names the predicate.
\i sql_tests/include/outcome.psql
\set VERBOSITY terse
CREATE TABLE finding (patient int NOT NULL, code text);
INSERT INTO finding VALUES (1, 'Flu'), (2, 'Sprain'), (3, 'Unlisted'), (4, NULL), (5, 'Cold'), (6, 'flu'), (7, 'it''s');
SELECT ontology_create('o'), ontology_bind_by('o', 'finding', 'code', '{patient}');
SELECT ontology_add('o', $$
  cause(X, !V), Virus(!V) :- Flu(X).  Infected(X) :- cause(X, V), Virus(V).  Infected(X) :- Cold(X).
  Injured(X) :- Sprain(X).$$);
SELECT predicate, source, predicate_column, columns, nulls FROM ontology.bindings;
SELECT query, outcome(query) FROM unnest(ARRAY[
  '?(X) :- Infected(X).', '? :- Infected(5).', '? :- Infected(2).', '?(X) :- Sprain(X), not Infected(X).',
  '?(X) :- Unlisted(X).', '?(X) :- NoRows(X).', '?(X) :- Unlisted(X, _).', 'Flu(9). ?(X) :- Infected(X).',
  '?(X) :- <$term>(X).', 'e(0, 1). ?(X) :- [e*](X, X).']) AS query;
SELECT outcome('? :- Infected($1).', '1'), outcome('? :- Infected($1).', '3');
SELECT line FROM ontology_explain('o', '?(X) :- Infected(X).', true) AS line WHERE line ~ '^Source';
SELECT fact, label FROM ontology_why('o', 'Injured(2)');

-- What ranges over all facts.
SELECT predicate, args FROM ontology_facts('o') ORDER BY predicate COLLATE "C", args;
SELECT * FROM ontology_models('o') AS m (model, predicate, args) WHERE args = '{3}';
SELECT predicate, facts FROM ontology_materialize('o') WHERE predicate ~ '^[UI]' ORDER BY 1;
SELECT predicate, facts FROM ontology_materialize('o', '{Unlisted}');

-- A cached plan and a rewriting see the codes that come later.
SELECT ontology_rewrite('o', '?(X) :- <$term>(X).', 'sql') AS terms,
       ontology_rewrite('o', '?(X) :- <$term>(X).', 'datalog') AS rules,
       ontology_rewrite('o', '?(X) :- NoRows(X).', 'sql') AS later \gset
INSERT INTO finding VALUES (8, 'NoRows');
SELECT outcome('?(X) :- <$term>(X).'), outcome(:'rules'), outcome('?(X) :- NoRows(X).');
SELECT count(*) FROM (:terms) AS terms;
:later;
SELECT ontology_contains('o', '?(X) :- Infected(X).', '?(X) :- Flu(X).');
SELECT ontology_contains('o', '?(X) :- Infected(X).', '?(X) :- Unlisted(X).');

-- Another type is a clash only for a predicate that the table has rows of.
SELECT ontology_add('o', 'color(red).');
SELECT outcome('?(X) :- color(X).');
INSERT INTO finding VALUES (9, 'color');
SELECT outcome('?(X) :- color(X).'), outcome('?(X) :- Injured(X).');
DELETE FROM finding WHERE patient >= 8;

-- Privileges and row-level security.
CREATE ROLE regress_nurse;
SELECT ontology_grant('o', 'regress_nurse');
GRANT SELECT (patient) ON finding TO regress_nurse;
SET ROLE regress_nurse;
SELECT outcome('?(X) :- Infected(X).'), outcome('? :- Infected(1).');
SELECT count(*) FROM ontology_facts('o');
SELECT ontology_bind_by('o', 'finding', 'code', '{patient}', 'x');
RESET ROLE;
GRANT SELECT (code) ON finding TO regress_nurse;
ALTER TABLE finding ENABLE ROW LEVEL SECURITY;
CREATE POLICY late ON finding USING (patient > 3);
SET ROLE regress_nurse;
SELECT outcome('?(X) :- Infected(X).'), outcome('? :- Infected(1).');
SELECT count(*) FROM ontology_facts('o', '3');
RESET ROLE;

-- Renames, drops, binding again and unbinding.
ALTER TABLE finding RENAME code TO kind;
ALTER TABLE finding RENAME patient TO person;
ALTER TABLE finding RENAME TO seen;
SELECT source, predicate_column, columns, outcome('?(X) :- Infected(X).') FROM ontology.bindings;
ALTER TABLE seen DROP COLUMN kind;
SELECT source IS NULL, outcome('?(X) :- Infected(X).') FROM ontology.bindings;
ALTER TABLE seen ADD COLUMN kind text DEFAULT 'Sprain';
SELECT ontology_bind_by('o', 'seen', 'kind', '{person}');
SELECT count(*), outcome('?(X) :- Injured(X), X < 3.') FROM ontology.bindings;
SELECT ontology_unbind_by('o', 'seen', 'person');
SELECT ontology_unbind_by('o', 'seen', 'kind');
SELECT outcome('?(X) :- Injured(X).'), outcome('?(X) :- Unlisted(X).');
SELECT ontology_clear('o');

-- Enums, numbers, padded text and prefixes.
CREATE TYPE mood AS ENUM ('glad', 'sad');
CREATE DOMAIN temper AS mood;
CREATE TABLE coded (id int NOT NULL, m temper, n smallint, d numeric, c char(5), day date);
INSERT INTO coded VALUES (1, 'glad', 7, 1.50, 'ab'), (2, 'sad', -3, 2, 'b');
SELECT count(ontology_bind_by('o', 'coded', name, '{id}', name || '_')) FROM unnest('{m,n,d,c}'::name[]) AS name;
SELECT name, outcome(format('?(X) :- <%s>(X).', name))
FROM unnest('{m_glad,m_cross,n_7,n_-3,n_07,n_99999,d_1.5,d_2,c_ab,x_ab}'::text[]) AS name;
SELECT string_agg(predicate, ' ' ORDER BY predicate COLLATE "C") FROM ontology_facts('o');
CREATE INDEX ON coded (m);
CREATE INDEX ON coded (n);
CREATE INDEX ON coded (d);
CREATE INDEX ON coded (c);
ALTER TYPE mood RENAME VALUE 'sad' TO 'cross';
SELECT string_agg(predicate, ' ' ORDER BY predicate COLLATE "C"), outcome('?(X) :- m_cross(X).') FROM ontology_facts('o');
SELECT ontology_bind_by('o', 'coded', 'day', '{id}');
SELECT ontology_bind_by('o', 'coded', 'gone', '{id}');
SELECT ontology_bind_by('o', 'coded', 'c', NULL);
SELECT count(ontology_unbind('o', name || '_*')) FROM unnest('{m,n,d,c}'::name[]) AS name;

-- Triples, with NULLs and local names.
CREATE TABLE triple (s text NOT NULL, p text NOT NULL, o text);
INSERT INTO triple VALUES ('a', 'http://x/knows', 'b'), ('b', 'http://x/knows', NULL), ('a', 'http://x/likes', NULL),
                          ('c', 'http://x/has', 'd'), ('c', 'http://y/has', 'e');
SELECT ontology_bind_by('o', 'triple', 'p', '{s,o}');
SELECT query, outcome(query) FROM unnest(ARRAY[
  '?(X) :- knows(X, _).', '?(X) :- knows(X, Y), likes(_, Y).', '?(X, Z) :- knows(X, Y), knows(Z, Y).',
  '?(Y) :- has(c, Y).', '?(Y) :- <http://y/has>(c, Y).']) AS query;
SELECT ontology_bind_by('o', 'triple', 'p', '{s,o}', nulls => 'skip');
SELECT outcome('?(X) :- knows(X, _).');
SELECT ontology_unbind('o', '*');

-- Names, prefixes and codes that look like SQL stay text, also in a rewriting.
CREATE TABLE "a""; DROP TABLE triple; --" ("x"" OR true --" int NOT NULL, "c', $1" text);
INSERT INTO "a""; DROP TABLE triple; --" VALUES (1, $$' OR ''='$$), (2, '%'), (3, 'a\'), (4, '{NULL,"b"}'), (5, 'NULL'), (6, ''), (7, NULL);
SELECT ontology_bind_by('o', '"a""; DROP TABLE triple; --"', $$c', $1$$, ARRAY['x" OR true --']::name[], $$';$$);
SELECT predicate, args FROM ontology_facts('o') ORDER BY args;
SELECT ontology_unbind('o', $$';*$$);
UPDATE "a""; DROP TABLE triple; --" SET "c', $1" = $$');--$$ WHERE "x"" OR true --" = 1;
SELECT ontology_bind_by('o', '"a""; DROP TABLE triple; --"', $$c', $1$$, ARRAY['x" OR true --']::name[], 'p');
SELECT name, outcome(format('?(X) :- <%s>(X).', name)) FROM unnest(ARRAY[$$p');--$$, 'p%', 'p_', 'pNULL', 'p']) AS name;

-- A dropped source is not an empty one.
DROP TABLE "a""; DROP TABLE triple; --";
SELECT outcome('?(X) :- pNULL(X).');
SELECT count(*) FROM ontology_facts('o');
SELECT ontology_unbind('o', 'p*');

-- Bad input binds nothing.
SELECT ontology_bind_by('o', 'triple', 'p', '{s,gone}');
SELECT ontology_bind_by('o', 'triple', 'p', '{s,NULL}');
SELECT ontology_bind_by('o', 'triple', 'p', '{s}', nulls => 'maybe');
SELECT ontology_bind_by('o', 'triple', 'p', '{s}', '$');
SELECT ontology_bind_by('o', 'triple', 'p', '{s}', repeat('x', 100000));
SELECT ontology_bind_by('o', 'triple', 'p', '{s}', NULL);
SELECT ontology_bind_by('o', 'coded_m_idx', 'm', '{m}');
SELECT ontology_bind_by('absent', 'triple', 'p', '{s}');
SELECT count(*) FROM ontology.bindings;

-- Many subclasses cost one statement, which reads only their rows. The view counts its scans.
CREATE TABLE big (id int NOT NULL, code text NOT NULL);
INSERT INTO big SELECT i, 'c' || i % 1000 FROM generate_series(1, 50000) AS i;
CREATE INDEX ON big (code);
CREATE INDEX ON big (id);
ANALYZE big;
CREATE SEQUENCE scans;
CREATE FUNCTION noted() RETURNS boolean LANGUAGE sql AS $$ SELECT nextval('scans') > 0 $$;
CREATE VIEW counted AS SELECT * FROM big WHERE (SELECT noted());
SELECT ontology_bind_by('o', 'counted', 'code', '{id}');
SELECT ontology_add('o', string_agg(format('c%s(X) :- c%s(X).', i / 2, i), ' ')) FROM generate_series(2, 511) AS i;
SELECT count(*) FROM ontology_answer('o', '?(X) :- c2(X).');
SELECT currval('scans');
SELECT ontology_ask('o', '? :- c1(1300).'), ontology_ask('o', '? :- c1(1600).');
SELECT currval('scans');
SELECT sum(substring(line FROM '(\d+) rows?$')::int) FROM ontology_explain('o', '? :- c1(1300).', true) AS line
WHERE line ~ '^Source';

DELETE FROM ontology.ontologies;
DROP OWNED BY regress_nurse;
DROP ROLE regress_nurse;
