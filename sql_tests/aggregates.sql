-- Aggregates over bound tables, against plain SQL.
\pset format unaligned
\pset tuples_only on
CREATE TABLE line (id int PRIMARY KEY, invoice text, amount bigint, price numeric(8, 2), took interval);
INSERT INTO line
SELECT i, CASE WHEN i % 50 > 0 THEN 'i' || i % 37 END, CASE WHEN i % 37 > 0 THEN 9223372036854775807 - i % 5 END,
       i % 101 / 4.0, i * interval '1 minute'
FROM generate_series(1, 3000) AS i;
CREATE INDEX ON line (invoice);
CREATE VIEW keyless AS TABLE line;
ANALYZE line;
SELECT FROM ontology_create('o');
SELECT FROM ontology_bind('o', 'line', 'line');
SELECT FROM ontology_bind('o', 'keyless', 'keyless');

-- Whether the executor groups the table, and how many rows are in one result only.
CREATE FUNCTION compare(aggregate text, plain text, OUT predicate text, OUT grouped boolean, OUT differ bigint)
RETURNS SETOF record LANGUAGE plpgsql AS $$
DECLARE
  query text;
BEGIN
  FOREACH predicate IN ARRAY '{line,keyless}'::text[] LOOP
    query := format('?(I, V) :- V = %s { %s(_, I, A, P, _) }.', aggregate, predicate);
    grouped := EXISTS (SELECT FROM ontology_explain('o', query, true) AS l WHERE l LIKE 'Method: GROUP BY%');
    EXECUTE format($q$
      SELECT count(*) FROM (SELECT answer[1] AS i, round(answer[2]::numeric, 9) AS v FROM ontology_answer('o', $1) AS answer) AS ours
      FULL JOIN (SELECT invoice AS i, round(%s, 9) AS v FROM line WHERE invoice IS NOT NULL GROUP BY 1 HAVING %1$s IS NOT NULL) AS theirs
        ON (ours.i, ours.v) = (theirs.i, theirs.v)
      WHERE ours.i IS NULL OR theirs.i IS NULL$q$, plain) INTO differ USING query;
    RETURN NEXT;
  END LOOP;
END $$;
SELECT aggregate, c.* FROM (VALUES
  ('count(*)', 'count(*)'), ('count(A)', 'count(amount)'), ('count(distinct A)', 'count(DISTINCT amount)'),
  ('sum(A)', 'coalesce(sum(amount), 0)'), ('sum(distinct P)', 'sum(DISTINCT price)'), ('avg(P)', 'avg(price)'),
  ('min(A)', 'min(amount)'), ('max(P)', 'max(price)'), ('sum(P * P)', 'sum(price * price)')
) AS v (aggregate, plain), compare(aggregate, plain) AS c;

-- Each NULL is a group of its own.
SELECT FROM ontology_add('o', 'size(I, N) :- N = count(*) { line(_, I, _, _, _) }.');
SELECT answer[1]::int = (SELECT count(*) FROM line WHERE invoice IS NULL)
FROM ontology_answer('o', '?(N) :- N = count(*) { size(_, 1) }.') AS answer;

-- One group is looked up.
SELECT l FROM ontology_explain('o', '?(N) :- size(i1, N).', true) AS l WHERE l LIKE 'Source:%';

-- An empty table has no group, and floats add up as the decimals that they equal.
CREATE TABLE reading (id int PRIMARY KEY, value float8);
SELECT FROM ontology_bind('o', 'reading', 'reading');
SELECT * FROM ontology_answer('o', '?(N) :- N = count(*) { reading(_, _) }.');
SELECT count(*) FROM ontology_answer('o', '?(M) :- M = max(V) { reading(_, V) }.');
INSERT INTO reading VALUES (1, 1e300), (2, 0.1), (3, -1e300), (4, 0.2);
SELECT * FROM ontology_answer('o', '?(S) :- S = sum(V) { reading(_, V) }.');

-- Texts are told apart by their bytes, and rows that repeat are one fact.
CREATE TABLE fee (payer char(4), amount int);
INSERT INTO fee VALUES ('ann', 5), ('ann ', 5), ('Ann', 1);
SELECT FROM ontology_bind('o', 'fee', 'fee');
SELECT * FROM ontology_answer('o', '?(N) :- N = count(distinct P) { fee(P, _) }.');
SELECT * FROM ontology_answer('o', '?(S) :- S = sum(A) { fee(_, A) }.');
CREATE UNIQUE INDEX ON fee (amount) WHERE amount < 5;
SELECT * FROM ontology_answer('o', '?(S) :- S = sum(A) { fee(_, A) }.');

-- PostgreSQL's aggregates, on sorted inputs.
SELECT answer[1]::interval = (SELECT sum(took) FROM line)
FROM ontology_answer('o', '?(S) :- S = sum(T) { line(_, _, _, _, T) }.') AS answer;
SELECT * FROM ontology_answer('o', '?(S) :- I = none, S = sum(T) { line(_, I, _, _, T) }.');
SELECT * FROM ontology_answer('o', '?(T) :- T = array_agg(L) { line(L, i1, _, _, _), L < 120 }.');
SELECT * FROM ontology_answer('o', $$?(T) :- T = string_agg(distinct I, '-') { line(_, I, _, _, _), I > i6 }.$$);

-- The other functions.
SELECT FROM ontology_create('small');
SELECT FROM ontology_add('small', $$
  k(a). k(b). p(a, 1). p(a, 2).
  n(K, N) :- k(K), N = count(*) { p(K, _) }.
  busy(K) :- n(K, N), N > 1.
$$);
SELECT predicate, facts FROM ontology_materialize('small', ARRAY['n']);
SELECT args FROM ontology_models('small') WHERE predicate = 'n' ORDER BY 1;
SELECT * FROM ontology_facts('small', 'b') ORDER BY 1;
SELECT class, holds FROM ontology_classify('small') WHERE class IN ('datalog', 'stratified') ORDER BY 1;
SELECT FROM ontology_create_view('small', 'counts', '?(K, N) :- n(K, N).');
SELECT k, n, pg_typeof(n) FROM counts ORDER BY 1;
DROP VIEW counts;
SELECT FROM ontology_add('small', '[cap] :- k(K), sum(V) { p(K, V) } > 2.');
SELECT ontology_consistent('small');
SELECT label, witness FROM ontology_violations('small');

SELECT FROM ontology_drop('small');
SELECT FROM ontology_drop('o');
DROP FUNCTION compare;
DROP VIEW keyless;
DROP TABLE line, reading, fee;
