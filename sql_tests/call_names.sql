-- A stored call means the same for every caller, and needs the caller's privileges.
\pset format unaligned
\pset tuples_only on
CREATE SCHEMA shop;
CREATE SCHEMA other;
CREATE ROLE regress_caller;
GRANT USAGE ON SCHEMA shop, other TO regress_caller;
CREATE FUNCTION shop.fee(int) RETURNS int IMMUTABLE RETURN $1 * 2;
CREATE FUNCTION other.fee(int) RETURNS int IMMUTABLE RETURN $1 * 100;
CREATE FUNCTION shop.round(date) RETURNS date IMMUTABLE RETURN date_trunc('month', $1::timestamp)::date;
CREATE TYPE shop.size AS ENUM ('small', 'large');
CREATE FUNCTION shop.grown(shop.size, int) RETURNS shop.size IMMUTABLE RETURN 'large'::shop.size;
CREATE OPERATOR shop.+ (LEFTARG = shop.size, RIGHTARG = int, FUNCTION = shop.grown);

CREATE FUNCTION public.asked(predicate text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  RETURN (SELECT string_agg(answer[1], ' ') FROM public.ontology_answer('o', '?(X) :- ' || predicate || '(X).'));
EXCEPTION WHEN OTHERS THEN
  RETURN SQLSTATE;
END $$;

SELECT ontology_create('o');
SELECT ontology_grant('o', 'regress_caller');
SET search_path = shop, other, public;
SET datestyle = 'ISO, DMY';
SELECT ontology_add('o', $$
  sale(5).
  charge(F) :- sale(S), F = fee(S).
  month(M) :- M = round('03/02/2024'::date) + round(1.4)::int.
  next(S) :- S = small::size + 1.
  name(N) :- N = lower('ANN').
$$);
SELECT ontology_create_view('o', 'public.fees', '?(F, N) :- sale(S), F = fee(S)::numeric(4,1), N = lower(small::size::text).');
SELECT settings[6:] FROM ontology.rules WHERE ontology = 'o' ORDER BY ordinal;

SET datestyle = 'ISO, MDY';
CREATE FUNCTION other.lower(text) RETURNS text IMMUTABLE RETURN 'other';
CREATE TYPE pg_temp.size AS ENUM ('tiny');
SET search_path = other, pg_catalog, public;
SELECT asked('charge'), asked('month'), asked('next'), asked('name');
TABLE fees;
-- A query is the caller's own.
SELECT answer FROM ontology_answer('o', '?(F, N) :- sale(S), F = fee(S), N = lower(a).');
RESET search_path;

CREATE OR REPLACE FUNCTION shop.fee(int) RETURNS int IMMUTABLE RETURN $1 * 3;
SELECT asked('charge');
ALTER FUNCTION shop.fee VOLATILE;
SELECT asked('charge');
ALTER FUNCTION shop.fee IMMUTABLE;
-- The function that it hid does not take its place, and other statements go on working.
ALTER FUNCTION shop.fee RENAME TO toll;
SELECT asked('charge'), asked('name');
ALTER FUNCTION shop.toll RENAME TO fee;

SET ROLE regress_caller;
SELECT asked('charge');
RESET ROLE;
REVOKE EXECUTE ON FUNCTION shop.fee FROM PUBLIC;
SET ROLE regress_caller;
SELECT asked('charge'), asked('month');
RESET ROLE;
REVOKE USAGE ON SCHEMA shop FROM regress_caller;
SET ROLE regress_caller;
SELECT asked('month'), asked('name');
RESET ROLE;

DROP TYPE shop.size CASCADE;
SELECT asked('next');
\set VERBOSITY sqlstate
SELECT ontology_add('o', 'p(X) :- X = tiny::size.');
SELECT ontology_add('o', 'p(X) :- X = random().');
SELECT ontology_add('o', 'p(X) :- X = fee(1).');

DROP OWNED BY regress_caller;
DROP ROLE regress_caller;
