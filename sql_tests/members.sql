-- The members of a class where a coded table names many. Each query is also put to the method on types, which
-- reads all rows.
\pset format unaligned
\pset tuples_only on
CREATE FUNCTION answers(query text, params text[]) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  RETURN (SELECT coalesce(string_agg(line, ' ' ORDER BY line COLLATE "C"), 'none')
          FROM ontology_answer('o', query, params), concat('(', array_to_string(answer, '/'), ')') AS line);
EXCEPTION WHEN OTHERS THEN
  RETURN SQLSTATE;
END $$;
CREATE FUNCTION on_types(query text, params text[]) RETURNS text LANGUAGE sql SET pg_ontology.method = types AS $$
  SELECT answers(query, params) $$;
CREATE FUNCTION by_scans(query text, params text[]) RETURNS text LANGUAGE sql SET pg_ontology.enable_lookups = off AS $$
  SELECT answers(query, params) $$;
CREATE FUNCTION by_codes(query text, params text[] DEFAULT '{}') RETURNS boolean LANGUAGE sql AS $$
  SELECT bool_or(line ~ '^Method: Members') FROM ontology_explain('o', query, false, params) AS line $$;
CREATE FUNCTION checked(query text, VARIADIC params text[] DEFAULT '{}') RETURNS text LANGUAGE sql AS $$
  SELECT CASE WHEN own = other AND own = scanned THEN own ELSE format('%s, by scans %s, on types %s', own, scanned, other) END
  FROM answers(query, params) AS own, by_scans(query, params) AS scanned, on_types(query, params) AS other $$;

CREATE TABLE finding (patient text, code text);
INSERT INTO finding VALUES
  ('ann', 'Carditis'), ('bob', 'kind7'), ('cy', 'Disease'), ('cy', 'InValve'), ('di', 'InValve'), ('ed', 'Disease'),
  ('flo', 'kind3'), ('flo', 'InValve'), (NULL, 'Murmur'), (NULL, 'Disease'), (NULL, 'InValve'), ('gus', NULL),
  ('_:n', 'Disease'), ('_:n', 'InValve');
CREATE TABLE bed (patient text NOT NULL, ward int NOT NULL);
INSERT INTO bed VALUES ('ann', 1), ('cy', 2), ('di', 3), ('_:n', 4);
SELECT ontology_create('o'), ontology_bind_by('o', 'finding', 'code', '{patient}', nulls => 'labelled'),
       ontology_bind('o', 'bed', 'bed', nulls => 'labelled');
SELECT ontology_add('o', string_agg(format('Disease(X) :- kind%s(X).', i), ' ')) FROM generate_series(1, 40) AS i;
SELECT ontology_add('o', $$
  Cardiac(X) :- Disease(X), site(X, Y), Heart(Y).
  site(X, Z) :- site(X, Y), part(Y, Z).
  part(X, !Y), Heart(!Y) :- Valve(X).
  site(X, !Y), Valve(!Y) :- InValve(X).
  Disease(X), site(X, !Y), Heart(!Y) :- Carditis(X).
  Disease(X), Noisy(X) :- Murmur(X).
  InValve(hal). kind9(hal). InValve(bob).$$);
SELECT query, by_codes(query), checked(query) FROM unnest(ARRAY[
  '?(X) :- Cardiac(X).', '?(X) :- Disease(X).', '?(W) :- Cardiac(X), bed(X, W).', '?(X) :- Disease(X), not Cardiac(X).',
  '? :- Cardiac(cy).', '? :- Cardiac(di).', '? :- Cardiac(hal).', '? :- Cardiac(X), Noisy(X).', '? :- Disease(X), Noisy(X).',
  '?(X) :- Cardiac(X), Valve(_).', '?(X) :- Disease(X), site(X, Y), Valve(Y).']) AS query;
SELECT patient, by_codes('? :- Cardiac($1).', ARRAY[patient]), checked('? :- Cardiac($1).', patient)
FROM unnest('{ann,ed,flo,nobody}'::text[]) AS patient;

-- Constraints: broken by two rows together, by one alone, and below a value.
SELECT ontology_add('o', ':- Well(X), Cardiac(X).  :- Ghost(X), Valve(X).  site(X, !Y), Ghost(!Y), Valve(!Y) :- Haunted(X).');
INSERT INTO finding VALUES ('ed', 'Well'), ('di', 'Well'), (NULL, 'Well');
SELECT by_codes('?(X) :- Well(X).'), checked('?(X) :- Well(X).');
INSERT INTO finding VALUES ('di', 'kind40');
SELECT checked('?(X) :- Well(X).');
UPDATE finding SET patient = NULL, code = 'Haunted' WHERE code = 'kind40';
SELECT checked('?(X) :- Well(X).');
SET pg_ontology.check_consistency = off;
SELECT checked('?(X) :- Well(X).');
RESET pg_ontology.check_consistency;
DELETE FROM finding WHERE code = 'Haunted';

-- An edge in the data, or an axiom that tells a successor about its parent, needs another method.
SELECT query, by_codes(query), checked(query) FROM unnest(ARRAY[
  'site(ed, h). Heart(h). ?(X) :- Cardiac(X), Well(X).', 'Heart(Y) :- site(X, Y), Noisy(X). ?(X) :- Cardiac(X).']) AS query;

-- Privileges do not depend on whether a row is in doubt, and row-level security holds for the lookups.
CREATE TABLE note (patient text NOT NULL);
SELECT ontology_bind('o', 'kind1', 'note');
CREATE ROLE regress_nurse;
SELECT ontology_grant('o', 'regress_nurse');
GRANT SELECT ON finding TO regress_nurse;
ALTER TABLE finding ENABLE ROW LEVEL SECURITY;
CREATE POLICY mild ON finding USING (code <> 'kind3');
SET ROLE regress_nurse;
SELECT checked('?(X) :- Cardiac(X).');
RESET ROLE;
GRANT SELECT ON note TO regress_nurse;
SET ROLE regress_nurse;
SELECT checked('?(X) :- Cardiac(X).');
RESET ROLE;
SELECT ontology_unbind('o', 'kind1'), ontology_unbind('o', '*'), ontology_clear('o');

-- Of 20,000 rows it reads the 40 that locate a finding, and the other rows of those patients.
CREATE TABLE big (id int NOT NULL, code text NOT NULL);
INSERT INTO big SELECT i, 'kind' || i % 300 FROM generate_series(1, 20000) AS i;
INSERT INTO big SELECT i, 'InHeart' FROM generate_series(19981, 20020) AS i;
CREATE INDEX ON big (code);
CREATE INDEX ON big (id);
ANALYZE big;
SELECT ontology_bind_by('o', 'big', 'code', '{id}');
SELECT ontology_add('o', string_agg(format('Disease(X) :- kind%s(X).', i), ' ') ||
  'Cardiac(X) :- Disease(X), site(X, Y), Heart(Y).  site(X, !Y), Heart(!Y) :- InHeart(X).') FROM generate_series(0, 299) AS i;
SELECT regexp_replace(line, ' in .* ms', '') FROM ontology_explain('o', '?(X) :- Cardiac(X).', true) AS line
WHERE line ~ '^(Source|Result)';
DROP INDEX big_id_idx;
SELECT count(*) FROM ontology_answer('o', '?(X) :- Cardiac(X).');
SELECT ontology_clear('o');

-- Random ontologies in EL, with a transitive role, a range and a constraint.
CREATE FUNCTION pick(seed text, count int) RETURNS int LANGUAGE sql AS $$ SELECT ('x' || left(md5(seed), 7))::bit(28)::int % count $$;
CREATE FUNCTION trial(seed int) RETURNS TABLE (by_codes boolean, outcome text) LANGUAGE plpgsql AS $$
BEGIN
  PERFORM ontology_clear('o');
  PERFORM ontology_add('o', string_agg(format((ARRAY[
      'c%s(X) :- c%s(X).', 'c%s(X) :- c%s(X), c%s(X).', 'c%s(X) :- c%s(X), c%s(X).', 'r%4$s(X, !Y), c%1$s(!Y) :- c%2$s(X).',
      'c%1$s(X) :- r%4$s(X, Y), c%2$s(Y).', 'c%1$s(X) :- c%3$s(X), r%4$s(X, Y), c%2$s(Y).'])[1 + pick(key || 'a', 6)],
      pick(key || 'b', 50), pick(key || 'c', 50), pick(key || 'd', 50), pick(key || 'e', 3)), ' ')
    || 'r0(X, Z) :- r0(X, Y), r0(Y, Z).  r0(X, Y) :- r1(X, Y).  c0(Y) :- r2(_, Y).  :- c1(X), c2(X), c3(X), c4(X), c5(X).')
  FROM generate_series(1, 140) AS i, concat(seed, '.', i) AS key;
  DELETE FROM big;
  INSERT INTO big SELECT pick(key || 'f', 25), pick(key || 'g', 50) FROM generate_series(1, 50) AS i, concat(seed, '.', i) AS key;
  RETURN QUERY SELECT by_codes(query), checked(query)
    FROM unnest(ARRAY['?(X) :- c%s(X).', '?(X) :- c%s(X), not c%s(X).', '? :- c%s(3).', '? :- c%s(X), r0(X, Y), c%s(Y).']) AS form,
         format(form, pick(seed || form, 50), pick(form || seed, 50)) AS query;
END $$;
SELECT ontology_unbind('o', '*');
SELECT ontology_bind_by('o', 'big', 'code', '{id}', 'c');
CREATE TABLE trials AS SELECT seed, trial.* FROM generate_series(1, 25) AS seed, trial(seed);
SELECT count(*) FILTER (WHERE by_codes AND outcome ~ '^\(') > 30 FROM trials;
SELECT * FROM trials WHERE outcome !~ '^(none|23000|[ 0-9()]*\))$';

DELETE FROM ontology.ontologies;
DROP OWNED BY regress_nurse;
DROP ROLE regress_nurse;
