-- A query is lowered with only the statements that it reaches. That changes no answer, type or error.
\pset format unaligned
\pset tuples_only on
SET DateStyle = ISO;
CREATE FUNCTION typed(query text) RETURNS text LANGUAGE plpgsql SET pg_ontology.enable_relevance = on AS $$
DECLARE
  narrows boolean;
  outcomes text[];
BEGIN
  FOREACH narrows IN ARRAY '{t,f}'::boolean[] LOOP
    PERFORM set_config('pg_ontology.enable_relevance', narrows::text, true);
    BEGIN
      outcomes := outcomes || (SELECT coalesce(string_agg(line, ' ' ORDER BY line COLLATE "C"), 'none')
                               FROM ontology_typed_answer('o', query), concat(answer, types) AS line);
    EXCEPTION WHEN OTHERS THEN
      outcomes := outcomes || SQLERRM;
    END;
  END LOOP;
  RETURN CASE WHEN outcomes[1] = outcomes[2] THEN outcomes[1] ELSE format('%s, but with all: %s', VARIADIC outcomes) END;
END $$;
CREATE TABLE visit (person text NOT NULL, day date NOT NULL);
INSERT INTO visit VALUES ('ann', '2024-05-01'), ('bob', '2024-02-01');
SELECT ontology_create('o'), ontology_bind('o', 'visit', 'visit');
SELECT ontology_add('o', $$
  <http://x/Guest>(P) :- visit(P, _).  Thing(X) :- Guest(X).  Thing(X) :- Idle(X).  Idle(X) :- Unused(X).
  :- Idle(X), Unused(X).  <http://x/Twin>(a).  <http://y/Twin>(b).  edge(a, b).  lone(c).$$);
SET DateStyle = 'ISO, DMY';
SELECT ontology_add('o', $$early(P) :- visit(P, D), D = '01/02/2024'.$$);
SET DateStyle = 'ISO, MDY';
SELECT query, typed(query) FROM unnest(ARRAY[
  '?(X) :- Thing(X).', '?(X) :- Guest(X).', '?(X) :- Unused(X).', '?(X) :- Twin(X).', '?(X) :- Gest(X).', '?(X) :- lone(X, _).',
  '?(X) :- early(X).', '?(X) :- [edge*](X, X).', '?(X) :- [edge+](a, X).', 'Unused(u). ?(X) :- lone(X).']) AS query;

-- A constant has its type from a rule that the query does not need.
SELECT ontology_add('o', $$holiday('May 1 2024').  lucky(P) :- visit(P, D), holiday(D).$$);
SELECT typed('?(D) :- holiday(D).');
-- Constraints and odd cycles matter to every query.
SELECT ontology_add('o', '[bad] :- Guest(bob).');
SELECT typed('?(X) :- lone(X).');
SELECT ontology_remove('o', 'bad'), ontology_add('o', '[odd] odd :- Guest(bob), not odd.');
SELECT typed('?(X) :- lone(X).') ~ '^the ontology has no model';
DELETE FROM ontology.ontologies;
