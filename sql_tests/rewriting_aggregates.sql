-- Aggregates and calls in rewritings: each gives what the engine gives, errors included, or is refused.
\pset format unaligned
\pset tuples_only on
\set ECHO none
\i tests/compile/compare.sql
\set ECHO all
SET client_min_messages = error;
SET datestyle = ISO;
CREATE FUNCTION check_all(name text, queries text[]) RETURNS SETOF text LANGUAGE sql AS $$
  DELETE FROM rewriting;
  SELECT rewrite_all(name, query) FROM unnest(queries) AS query;
  SELECT format('%s  %s, %s', query, coalesce(rows || ' rows', 'error'), string_agg(way || ' ' || verdict, ', ' ORDER BY way))
    FROM compare(name, '{datalog,sql,evaluator}') GROUP BY query, rows ORDER BY array_position(queries, query);
$$;
CREATE TABLE line (id int PRIMARY KEY, invoice text, amount int);
INSERT INTO line VALUES (1, 'a', 10), (2, 'a', 10), (3, 'B', 5), (4, 'B', NULL), (5, 'd', NULL), (6, NULL, 1), (7, NULL, 2);
CREATE TABLE bag AS SELECT invoice, amount FROM line UNION ALL VALUES ('d', NULL::int), (NULL, 1);
CREATE TABLE loan (id int, day date, rate float8, tags text[]);
INSERT INTO loan VALUES (1, '2024-01-31', 0.5, '{red,blue}'), (2, '2024-02-28', 0.25, '{blue,NULL}'), (3, NULL, NULL, NULL);
SELECT ontology_create('o');
SELECT count(ontology_bind('o', t, t::regclass)) FROM unnest('{line,bag,loan}'::text[]) AS t;
SELECT ontology_add('o', $$
  bill(a). bill('B'). bill(c). cell('12'). cell(x). cell('7'). digits('12'). known(ann). known(b).
  total(I, S) :- S = sum(A) { line(_, I, A) }.
  copy(I, A) :- bag(I, A).  copy(I, A) :- line(_, I, A).
  payer(I, !P) :- bill(I).  payer(a, ann) :- bill(a).
$$);

-- A key makes it one plain GROUP BY.
SELECT ontology_rewrite('o', '?(I, S) :- total(I, S).', 'sql');
SELECT ontology_rewrite('o', '?(I, N) :- bill(I), N = count(distinct A) { line(_, I, A) }.', 'datalog');
SELECT ontology_rewrite('o', '?(I, S) :- total(I, S).', 'modeq');

-- Rows that repeat count once, but each NULL is a value of its own: as an input, and as a group.
SELECT check_all('o', ARRAY[
  '?(I, S) :- total(I, S).',
  '?(I, N) :- N = count(*) { bag(I, _) }.',
  '?(I, N) :- N = count(*) { copy(I, _) }.',
  '?(I, N) :- bill(I), N = sum(A * 2) { copy(I, A) }.',
  '?(L, N) :- line(L, I, _), N = count(*) { line(_, I, _) }.',
  '?(N) :- N = count(*) { total(_, _) }.',
  '?(N, M) :- N = count(distinct A) { bag(_, A) }, M = count(*) { bag(z, _) }.',
  '?(L, R) :- line(L, _, A), R = 1 + count(*) { line(_, _, B), B > A }.',
  '?(M, D) :- M = min(I) { line(_, I, _) }, D = max(E) { loan(_, E, _, _) }.',
  '?(I, N) :- N = count(distinct P) { payer(I, P) }.',
  '?(T) :- T = string_agg(I, ''-'') { line(_, I, _) }.',
  '?(I, S) :- S = sum(length(I) + abs(A)) { line(_, I, A) }.',
  '?(M) :- M = avg(A) { line(_, _, A) }.',
  '?(S) :- S = sum(R) { loan(_, _, R, _) }.',
  'in(1). in(Y) :- line(Y, _, _), count(*) { in(X), X < Y } >= 1. ?(X) :- in(X).',
  'size(L, N) :- line(L, _, _), N = 1 + sum(K) { line(M, _, _), M < L, size(M, K) }. ?(L, N) :- size(L, N).']);

-- A call sees neither a NULL nor a row that the rest of its body rules out.
SELECT ontology_rewrite('o', '?(N) :- N = C::integer, cell(C), digits(C).', 'sql');
SELECT check_all('o', ARRAY[
  '?(N) :- N = C::integer, cell(C), C ~ ''^[0-9]+$''.',
  '?(N) :- cell(C), N = C::integer, digits(C).',
  '?(N) :- cell(C), N = C::integer.',
  '? :- cell(C), N = C::integer.',
  '?(X) :- line(_, I, _), X = concat(I, ''!'').',
  '?(I) :- bill(I), E = lower(I), known(E).',
  '?(I) :- bill(I), lower(I) != upper(I), lower(I) = I, I not like ''c%''.',
  '?(L, T) :- loan(L, _, _, Tags), T = unnest(Tags).',
  '?(I) :- I = generate_series(1, 3).',
  '?(L, E) :- loan(L, D, _, _), E = (D + ''1 month''::interval)::date.',
  '?(L) :- loan(L, D, _, _), D + 30 < now()::date.',
  '?(L, X) :- line(L, _, A), X = greatest(A, 2) + 1.',
  'up(a). up(Y) :- up(X), length(X) < 3, Y = upper(X) || b. ?(X) :- up(X).',
  '?(C) :- cell(C), C::integer > 0, left(C, 1) != x.']);

-- A stored call keeps its function under any search path.
CREATE SCHEMA other;
CREATE FUNCTION public.fee(int) RETURNS int IMMUTABLE LANGUAGE sql RETURN $1 * 2;
CREATE FUNCTION other.fee(int) RETURNS int IMMUTABLE LANGUAGE sql RETURN $1 * 100;
SELECT ontology_add('o', '[charge] charge(F) :- line(3, I, A), I like ''B%'', F = fee(A) + 1.');
SET search_path = other, public;
SELECT ontology_rewrite('o', '?(F) :- charge(F).', 'datalog');
SELECT check_all('o', ARRAY['?(F) :- charge(F).']);
RESET search_path;

-- Derivations and plans show both.
SELECT * FROM ontology_why('o', 'charge(_)');
SELECT ontology_add('o', '[tags] tags(L, N) :- loan(L, _, _, A), N = sum(length(T)) { loan(L, _, _, A), T = unnest(A) }.');
SELECT * FROM ontology_why('o', 'tags(1, _)');
SELECT line FROM ontology_explain('o', '?(N) :- cell(C), N = C::integer.') AS line WHERE line ~ '^Not run';
