-- Querying. These are STABLE, since they read in the calling statement's snapshot. They are PARALLEL UNSAFE,
-- since a bound view or a policy may call anything, and reading a constant may take a subtransaction.

CREATE FUNCTION ontology.estimate_rows(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'ontology_estimate_rows' LANGUAGE c STRICT;

CREATE FUNCTION ontology_answer(ontology text, query text, params text[] DEFAULT '{}', mode text DEFAULT 'certain')
  RETURNS TABLE (answer text[])
  AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 SUPPORT ontology.estimate_rows;

CREATE FUNCTION ontology_typed_answer(ontology text, query text, params text[] DEFAULT '{}', mode text DEFAULT 'certain')
  RETURNS TABLE (types text[], answer text[])
  AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 SUPPORT ontology.estimate_rows;

CREATE FUNCTION ontology_rows(ontology text, query text, params text[] DEFAULT '{}', mode text DEFAULT 'certain')
  RETURNS SETOF record
  AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 SUPPORT ontology.estimate_rows;

CREATE FUNCTION ontology_ask(ontology text, query text, params text[] DEFAULT '{}', mode text DEFAULT 'certain')
  RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;

CREATE FUNCTION ontology_facts(ontology text, about text DEFAULT NULL) RETURNS TABLE (predicate text, args text[])
  AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;

CREATE FUNCTION ontology_consistent(ontology text) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;

CREATE FUNCTION ontology_violations(ontology text) RETURNS TABLE (label text, statement text, witness text[])
  AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 10;

CREATE FUNCTION ontology_classify(ontology text) RETURNS TABLE (class text, holds boolean, reason text)
  AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 16;

CREATE FUNCTION ontology_create_view(ontology text, view_name text, query text) RETURNS regclass
  AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION ontology_materialize(ontology text, predicates text[] DEFAULT NULL, schema name DEFAULT 'pg_temp',
                                     invented boolean DEFAULT false)
  RETURNS TABLE (predicate text, relation regclass, facts bigint)
  AS 'MODULE_PATHNAME' LANGUAGE c COST 10000 ROWS 20;
