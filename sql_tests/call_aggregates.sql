-- PostgreSQL's own aggregates in rules. Plain SQL is the oracle.
\pset format unaligned
\pset tuples_only on
SET pg_ontology.evaluator = engine;
CREATE TABLE reading AS
  SELECT n AS id, n % 4 AS site, n * 37 % 101 AS amount, 'r' || n * 7 % 13 AS name, n % 8 <> 1 AS good
  FROM generate_series(1, 600) AS n;
SELECT ontology_create('o');
SELECT ontology_bind('o', 'reading', 'reading');

-- A strict function without an initial value, a state that is expanded in place, and a state that becomes NULL.
CREATE AGGREGATE joined(text) (SFUNC = textcat, STYPE = text);
CREATE AGGREGATE listed(anycompatible) (SFUNC = array_append, STYPE = anycompatiblearray, INITCOND = '{}');
CREATE FUNCTION unless_large(state text, n int) RETURNS text IMMUTABLE STRICT RETURN CASE WHEN n <> 300 THEN state || n END;
CREATE AGGREGATE small(int) (SFUNC = unless_large, STYPE = text, INITCOND = '');

-- Listed are those that give other values in SQL, or none.
CREATE FUNCTION differs(aggregate text, sort_key text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  got text;
  wanted text;
BEGIN
  SELECT string_agg(array_to_string(answer, '/'), ' ' ORDER BY answer[1]) INTO got
  FROM ontology_answer('o', format('?(Site, V) :- V = %s) { reading(Id, Site, Amount, Name, Good) }::text.', aggregate));
  EXECUTE format($q$SELECT string_agg(site || '/' || v, ' ' ORDER BY site)
                    FROM (SELECT site, %s ORDER BY %s)::text AS v FROM reading GROUP BY site) AS t$q$, aggregate, sort_key)
  INTO wanted;
  RETURN CASE WHEN (got = wanted) IS NOT TRUE THEN format('%s: %s, not %s', aggregate, got, wanted) END;
END $$;
SELECT count(*), string_agg(differs(aggregate, sort_key), E'\n') FROM (VALUES
  ('string_agg(Name, '',''', 'name COLLATE "C"'), ('array_agg(Amount', 'amount'), ('array_agg(distinct Amount', 'amount'),
  ('bool_and(Good', 'good'), ('bit_xor(Amount', 'amount'), ('stddev(Amount', 'amount'), ('jsonb_agg(Amount', 'amount'),
  ('jsonb_object_agg(Id, Name', 'id'), ('regr_count(Amount, Id', 'id'),
  ('joined(Name', 'name COLLATE "C"'), ('listed(Amount', 'amount'), ('small(Id', 'id')
) AS t(aggregate, sort_key);

\set VERBOSITY sqlstate
SELECT ontology_answer('o', '?(V) :- V = lower(N) { reading(_, _, _, N, _) }.');
SELECT ontology_answer('o', '?(V) :- V = bool_and(N) { reading(_, _, _, N, _) }.');
SELECT ontology_answer('o', '?(V) :- V = count(generate_series(1, I)) { reading(I, _, _, _, _) }.');
