-- Functions, casts, operators and patterns in rules. Plain SQL is the oracle.
\pset format unaligned
\pset tuples_only on
SET datestyle = ISO;
SET timezone = UTC;
SET pg_ontology.evaluator = engine;
CREATE TABLE item (id int PRIMARY KEY, name varchar(20), price numeric(6, 2), day date, seen timestamptz,
                   span interval, tags text[], meta jsonb, big bigint, weight real);
INSERT INTO item VALUES
  (1, ' Ann', 1.50, '2024-01-31', '2024-01-31 00:00', '1 month', '{red,blue}', '{"n": 1, "k": "x"}', 5000000000, 0.1),
  (2, 'bob', 20, '2024-02-28', '2024-03-01 12:00', '2 days', '{blue,NULL}', '{"k": null}', 7, 2.5),
  (3, '12', -0.25, '2023-12-31', '2023-01-01 00:00', '-3 hours', '{}', '{}', -1, -4),
  (4, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
SELECT ontology_create('o');
SELECT ontology_bind('o', 'item', 'item');

CREATE FUNCTION said(query text, VARIADIC params text[] DEFAULT '{}') RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  RETURN (SELECT coalesce(string_agg(line, ' ' ORDER BY line COLLATE "C"), 'none')
          FROM ontology_answer('o', query, params), array_to_string(answer, '/') AS line);
EXCEPTION WHEN OTHERS THEN
  RETURN SQLSTATE;
END $$;

CREATE FUNCTION kind(int) RETURNS text IMMUTABLE RETURN 'integer';
CREATE FUNCTION kind(numeric) RETURNS text IMMUTABLE RETURN 'numeric';
CREATE FUNCTION kind(text) RETURNS text IMMUTABLE RETURN 'text';
CREATE FUNCTION padded(t text, width int DEFAULT 5) RETURNS text IMMUTABLE RETURN lpad(t, width, '.');
CREATE FUNCTION upto(n int) RETURNS SETOF int IMMUTABLE LANGUAGE plpgsql AS
  $$ BEGIN FOR i IN 1 .. n LOOP RETURN NEXT i; END LOOP; END $$;
CREATE DOMAIN positive AS int CHECK (VALUE > 0);
CREATE TYPE size AS ENUM ('small', 'large');

-- Each expression reads the same in SQL. Listed are those that give other values there, or none.
CREATE FUNCTION differs(expression text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  got text := said(format('?(Id, V) :- item(Id, Name, Price, Day, Seen, Span, Tags, Meta, Big, Weight), Id < 4, V = %s.',
                          expression));
  wanted text;
BEGIN
  EXECUTE format($q$SELECT string_agg(DISTINCT (id || '/' || format('%%s', v)) COLLATE "C", ' ')
                    FROM (SELECT id, %s AS v FROM item WHERE id < 4) AS t WHERE v IS NOT NULL$q$, expression) INTO wanted;
  RETURN CASE WHEN got IS DISTINCT FROM wanted THEN format('%s: %s, not %s', expression, got, wanted) END;
END $$;
SELECT count(*), string_agg(differs(expression), E'\n') FROM unnest(ARRAY[
  'lower(btrim(Name))', 'trim(Name)', 'concat(upper(Name), upper(Name), Id, ''!'')', 'padded(Name)', 'padded(Name, Id + 4)',
  'kind(Id)', 'kind(Big)', 'kind(Price)', 'kind(7)', 'kind(7.0)', 'kind(''7'')', 'kind(Id + 1)', 'mod(Big + 1, 7)',
  'Price::text', 'round(Price, 3)::text', 'Price::numeric(5,1)', 'Price::integer', '1.50::text', 'Name::varchar(2)',
  'Weight::double precision', 'abs(Weight)', 'Id::positive', '''large''::size', '''{1,2}''::int[]', '''1''::interval day',
  'Day + 30', 'Day - Id', 'Day + 7 * Id', 'Day - ''2024-01-01''', 'Seen + ''1 day''', 'Day + Span', '-Span', 'Span * 2',
  'concat(Day + ''1 month''::interval, Day + ''30 days''::interval)', 'Seen::date', '''2024-01-01 12:00''::date',
  'Meta - ''k''', 'jsonb_extract_path_text(Meta, ''k'')', 'array_append(Tags, ''x'')', 'cardinality(Tags)',
  'greatest(Id, 2)', 'least(Big, 3, Id)', 'greatest(Day, ''2024-02-01'')',
  'unnest(Tags)', 'upper(unnest(Tags))', 'upto(Id) * 2', 'generate_series(Id, 2)', 'jsonb_object_keys(Meta)'
]) AS expression;

-- Patterns, and comparisons between types.
SELECT said('?(I) :- item(I, N, _, _, _, _, _, _, _, _), N ' || test || '.')
FROM unnest('{like ''b%'', not like ''b%'', ilike ''%A%'', not ilike ''%A%'', ~ ''^[0-9]'', !~ ''n'', ~* ''A'', !~* ''A''}'::text[]) AS test;
SELECT said('?(I) :- item(I, _, _, D, _, _, _, _, _, _), D < now().');
SELECT said('?(I) :- item(I, _, _, D, S, _, _, _, _, _), D + 1 > S.');
SELECT said('?(I, J) :- item(I, _, _, D, _, _, _, _, _, _), E = D + 31, item(J, _, _, _, E, _, _, _, _, _).');
SELECT said('off(''Feb 1, 2024''). ?(E) :- item(_, _, _, D, _, _, _, _, _, _), E = D + 1, off(E).');
SELECT said('off(''2024-02-01''). ?(N) :- item(1, _, _, D, _, _, _, _, _, _), off(E), N = E - D.');

-- Parameters are unknown literals, and a text is read anew at each call.
SELECT said('?(E) :- item(1, _, _, D, _, _, _, _, _, _), E = D + $1::interval.', p) FROM unnest('{1 day,1 year,x}'::text[]) AS p;
SELECT said('?(N) :- $1 ~ ''^[0-9]+$'', N = $1::integer.', p) FROM unnest('{12,x}'::text[]) AS p;

-- Exact numbers pass through least and greatest, and a mixed argument is text.
SELECT said('?(X) :- X = least(1 / 3, 1) * 3.');
SELECT said('tag(1). tag(red). ?(X) :- tag(T), X = upper(T).');
-- Nothing is called on an invented value or a NULL, even by a function that would take it.
SELECT said('has(I, !V) :- item(I, _, _, _, _, _, _, _, _, _). ?(X) :- has(_, V), X = concat(V, a).');
SELECT said('?(X) :- item(4, N, _, _, _, _, _, _, _, _), X = greatest(N, a).');
-- A call sees every name of a value.
SELECT said('p(ann). ann == anne. ?(N, U) :- p(X), N = length(X), U = upper(X), X like ''%e''.');

-- Sets in tests, and under choices.
SELECT said('?(I) :- item(I, _, _, _, _, _, T, _, _, _), unnest(T) = blue.');
SELECT said('?(I) :- item(I, _, _, _, _, _, T, _, _, _), unnest(T) != blue.');
SELECT said('a(N) or b(N) :- N = generate_series(1, 2). :- b(2). ?(N) :- a(N).');

-- What cannot be called.
SELECT said('?(X) :- item(Id, Name, _, Day, _, _, _, Meta, Big, _), X = ' || expression || '.') FROM unnest(ARRAY[
  'lowr(Name)', 'lower(Id)', 'Day * 2', 'substr(Name, Big)', 'Name::sizes', 'Day::int', 'random()', 'sum(Id)',
  'jsonb_each(Meta)', 'Name + 1', 'repeat(Name, Big + 1)', 'Big::positive', '<a.b.c.d>(Id)', 'Id::<int; select 1>'
]) AS expression;
SELECT ontology_answer('o', E'?(X) :- item(Id, _, _, _, _, _, _, _, _, _),\n  X = 1 + random().');
SELECT ontology_add('o', '[shout] loud(X) :- quiet(Q), X = uper(Q).');
-- Equal intervals are one value, so a call cannot know which was meant.
INSERT INTO item (id, day, span) VALUES (5, '2024-01-31', '30 days');
SELECT said('?(E) :- item(_, _, _, D, _, S, _, _, _, _), E = D + S.');
DELETE FROM item WHERE id = 5;

-- An error needs a match of all that does not depend on the result, in whatever order that is written.
CREATE FUNCTION is_number(t text) RETURNS boolean IMMUTABLE RETURN t ~ '^[0-9]+$';
CREATE FUNCTION parse(t text) RETURNS int IMMUTABLE LANGUAGE plpgsql AS $$
BEGIN
  IF NOT is_number(t) THEN RAISE 'no number: %', t USING ERRCODE = 'U0001'; END IF;
  RETURN t;
END $$;
SELECT ontology_add('o', $$ cell('12'). cell(x). cell('7'). digits('12'). digits('7'). word(x). prime(7). $$);
SELECT said('?(N) :- ' || body || '.') FROM unnest(ARRAY[
  'N = parse(C), cell(C), is_number(C) = true', 'N = parse(C), cell(C), digits(C)', 'N = parse(C), cell(C), not word(C)',
  'N = parse(C), cell(C), L = lower(C), not word(L)', 'N = parse(C), cell(C), L = lower(C), digits(L)',
  'N = parse(C), M = C::int, cell(C), is_number(C) = true', 'N = parse(C), prime(N), cell(C), is_number(C) = true',
  'N = parse(C), cell(C)', 'N = parse(C), cell(C), N > 100', 'N = parse(C), M = parse(C), cell(C)',
  'N = generate_series(C::int, 7), cell(C), is_number(C) = true'
]) AS body;
SELECT said('in(C) or out(C) :- cell(C). :- in(x). :- out(C), digits(C). ?(N) :- in(C), N = parse(C).');
SELECT said('in(C) or out(C) :- cell(C). :- out(C), digits(C). ?(N) :- in(C), N = parse(C), is_number(C) = true.');
SELECT said('in(C) or out(C) :- cell(C). :- out(C), digits(C). ?(N) :- in(C), N = parse(C).');
SELECT ontology_answer('o', '?(N) :- cell(C), N = parse(C).');

-- The transaction goes on after errors that were passed over, and a cancel is never one of them.
BEGIN;
CREATE TABLE kept AS SELECT said('?(N) :- N = parse(C), cell(C), is_number(C) = true.') AS answers;
COMMIT;
TABLE kept;
CREATE FUNCTION cancels(t text) RETURNS int IMMUTABLE LANGUAGE plpgsql AS $$ BEGIN RAISE query_canceled; END $$;
\set VERBOSITY sqlstate
SELECT ontology_answer('o', '?(N) :- N = cancels(C), cell(C), lower(C) = none.');
SET statement_timeout = '200ms';
SELECT ontology_answer('o', '?(N) :- N = generate_series(1, 100000000000), N < 0.');
RESET statement_timeout;
\set VERBOSITY default
SET pg_ontology.memory_limit = '8MB';
SELECT said('?(N) :- N = generate_series(1, 100000000000).');
RESET pg_ontology.memory_limit;

-- A function may ask the ontology itself, and a STABLE one is called anew each time.
CREATE FUNCTION cells(prefix text) RETURNS bigint STABLE RETURN
  (SELECT count(*) FROM ontology_answer('o', '?(C) :- cell(C), starts_with(C, $1) = true.', ARRAY[prefix]));
SELECT said('?(C, N) :- cell(C), N = cells(C).');
CREATE FUNCTION items() RETURNS bigint STABLE RETURN (SELECT count(*) FROM item);
SELECT said('?(N) :- N = items().');
INSERT INTO item (id) VALUES (5);
SELECT said('?(N) :- N = items().');

-- Views and materialized tables have the types of the results.
SELECT ontology_add('o', 'due(I, E, P) :- item(I, _, Q, D, _, _, _, _, _, _), E = D + 30, P = Q::numeric(5,1).');
SELECT ontology_create_view('o', 'due_view', '?(I, E, P) :- due(I, E, P).');
SELECT *, pg_typeof(e) FROM due_view ORDER BY 1;
SELECT predicate, facts FROM ontology_materialize('o', '{due}');
SELECT * FROM due AS t(i, e, p) ORDER BY 1;
