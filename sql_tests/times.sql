-- Dates and timestamps meet a timestamptz as they do in SQL, which is the oracle.
\pset format unaligned
\pset tuples_only on
SET datestyle = ISO;
SET timezone = UTC;
CREATE TABLE d AS SELECT n, date '2018-11-01' + n AS v FROM generate_series(1, 5) AS n;
CREATE TABLE ts AS SELECT n, timestamp '2018-11-02' + n * interval '6 hours' AS v FROM generate_series(1, 7) AS n;
CREATE TABLE tz AS SELECT n, timestamptz '2018-11-01' + n * interval '1 hour' AS v FROM generate_series(1, 3000) AS n;
INSERT INTO d VALUES (0, 'infinity');
INSERT INTO tz VALUES (0, 'infinity');
CREATE INDEX ON d (v);
CREATE INDEX ON tz (v);
ANALYZE d, ts, tz;
SELECT ontology_create('o'), ontology_bind('o', 'd', 'd'), ontology_bind('o', 'ts', 'ts'), ontology_bind('o', 'tz', 'tz');

-- Whether all ways to answer give the rows of the SQL, and these are some.
CREATE FUNCTION agrees(query text, oracle text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
  zone text;
  way text[];
  expected text[];
BEGIN
  FOREACH zone IN ARRAY '{UTC,America/Sao_Paulo,Asia/Tokyo}'::text[] LOOP
    PERFORM set_config('timezone', zone, true);
    EXECUTE format('SELECT array_agg(DISTINCT r::text) FROM (%s) AS q (r)', oracle) INTO expected;
    FOREACH way SLICE 1 IN ARRAY '{{engine,on},{engine,off},{sql,on}}'::text[] LOOP
      PERFORM set_config('pg_ontology.evaluator', way[1], true), set_config('pg_ontology.enable_lookups', way[2], true);
      ASSERT expected = (SELECT array_agg(DISTINCT answer[1]) FROM ontology_answer('o', query)), zone || way::text;
    END LOOP;
  END LOOP;
  RETURN true;
END $$;

SELECT agrees('?(N) :- d(_, V), tz(N, V).', 'SELECT tz.n FROM d JOIN tz USING (v)');
SELECT agrees('?(N) :- tz(M, V), M < 100, d(N, V).', 'SELECT d.n FROM d JOIN tz USING (v) WHERE tz.n < 100');
SELECT agrees('?(V) :- d(_, V), tz(_, V).', 'SELECT tz.v FROM d JOIN tz USING (v)');
SELECT agrees('?(D) :- d(_, D), tz(_, T), D = T.', 'SELECT d.v FROM d JOIN tz USING (v)');
SELECT agrees('?(N) :- d(2, D), tz(N, T), T < D.', 'SELECT tz.n FROM d, tz WHERE d.n = 2 AND tz.v < d.v');
SELECT agrees('?(S) :- ts(_, S), tz(50, T), S >= T.', 'SELECT ts.v FROM ts, tz WHERE tz.n = 50 AND ts.v >= tz.v');
SELECT agrees('?(N) :- tz(N, T), N < 80, not d(_, T).', 'SELECT n FROM tz WHERE n < 80 AND v NOT IN (SELECT v FROM d)');
SELECT agrees('?(N) :- d(_, V), ts(_, V), tz(N, V).', 'SELECT tz.n FROM d JOIN ts USING (v) JOIN tz USING (v)');
SELECT agrees($$?(N) :- d(_, D), D < '2018-11-03 10:00', tz(N, D).$$,
              $$SELECT tz.n FROM d JOIN tz USING (v) WHERE d.v < timestamp '2018-11-03 10:00'$$);
SELECT agrees('at(V) :- d(_, V). at(V) :- tz(1, V). ?(N) :- at(V), tz(N, V).',
              'SELECT n FROM tz WHERE n = 1 OR v IN (SELECT v FROM d)');
SELECT agrees('define same(@A, @B) { hit :- @A = @B. } ?(N) :- d(_, D), tz(N, T), N < 99, same(D, T).',
              'SELECT tz.n FROM d JOIN tz USING (v) WHERE tz.n < 99');
SELECT agrees('e(D, T) :- d(N, D), M = 24 * N + 27, tz(M, T). ?(T) :- d(1, D), [e+](D, T).',
              'WITH RECURSIVE e AS (SELECT d.v AS a, tz.v AS b FROM d JOIN tz ON tz.n = 24 * d.n + 27),
                 r AS (SELECT b FROM e WHERE a = ''2018-11-02'' UNION SELECT e.b FROM r JOIN e ON e.a = r.b) TABLE r');

-- Each column keeps its type, and two sources of one predicate give the type that holds both.
SET timezone = 'Asia/Tokyo';
SELECT ontology_create_view('o', 'first_day', '?(D, T) :- d(1, D), tz(_, T), D = T.');
SELECT d, pg_typeof(d), t, pg_typeof(t) FROM first_day;
SELECT ontology_bind('o', 'both', 'd'), ontology_bind('o', 'both', 'tz');
SELECT answer[1] FROM ontology_answer('o', '?(V) :- both(1, V).') ORDER BY 1;
SELECT ontology_contains('o', $$?(N) :- d(N, '2018-11-02').$$, $$?(N) :- d(N, '2018-11-02'), d(N, V), tz(_, V).$$);

-- A local time that the zone skips is refused, but only by a query that takes it as an instant.
INSERT INTO ts VALUES (8, '2018-11-04 00:30');
SET timezone = 'America/Sao_Paulo';
SELECT answer[1] FROM ontology_answer('o', '?(V) :- ts(8, V).');
\set VERBOSITY terse
SELECT ontology_ask('o', '? :- ts(8, V), tz(_, T), V < T.');

-- A constant that an equality gives to an invented value takes the type of what that value meets elsewhere.
CREATE TABLE holiday (day date);
INSERT INTO holiday VALUES ('2031-05-06');
SELECT FROM ontology_create('merged');
SELECT FROM ontology_bind('merged', 'holiday', 'holiday');
SELECT FROM ontology_add('merged', $$
  job(a).  starts(J, !D), due(J, !D) :- job(J).  begins(D) :- starts(_, D).
  D = '2031-5-6' :- begins(D).
$$);
SELECT * FROM ontology_answer('merged', '?(J) :- starts(J, D), holiday(D).');
SELECT * FROM ontology_answer('merged', '?(J) :- due(J, D), holiday(D).');

-- It does not reach the NULLs of other columns by way of a flag, so their constants keep their type.
SELECT FROM ontology_create('flagged');
SELECT FROM ontology_bind('flagged', 'holiday', 'holiday');
SELECT FROM ontology_add('flagged', $$
  name(!N, D) :- holiday(D).
  define any(@A, @B) { hit. }
  N = spring :- name(N, _), any(N, _).
$$);
SELECT ontology_ask('flagged', $$? :- holiday(D), D != '2031-05-06'.$$);
