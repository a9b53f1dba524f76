-- Editing. No function is STRICT: a NULL argument is an error, not an edit that silently does nothing.

CREATE FUNCTION ontology_create(ontology text) RETURNS void
  AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION ontology_drop(ontology text) RETURNS void
  AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION ontology_add(ontology text, source text, format text DEFAULT 'native') RETURNS integer
  AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION ontology_remove(ontology text, label text) RETURNS integer
  AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION ontology_clear(ontology text) RETURNS void
  AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION ontology_bind(ontology text, predicate text, source regclass, columns name[] DEFAULT NULL,
                              nulls text DEFAULT 'unknown') RETURNS void
  AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION ontology_unbind(ontology text, predicate text) RETURNS void
  AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION ontology_bind_by(ontology text, source regclass, predicate_column name, columns name[],
                                 prefix text DEFAULT '', nulls text DEFAULT 'unknown') RETURNS void
  AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION ontology_unbind_by(ontology text, source regclass, predicate_column name) RETURNS void
  AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION ontology_grant(ontology text, role regrole) RETURNS void
  AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION ontology_revoke(ontology text, role regrole) RETURNS void
  AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION ontology_set_owner(ontology text, role regrole) RETURNS void
  AS 'MODULE_PATHNAME' LANGUAGE c;
