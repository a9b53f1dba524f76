-- Which classes lie within which. It reads the catalog, and no bound relation.

CREATE FUNCTION ontology_hierarchy(ontology text, predicate text DEFAULT NULL)
  RETURNS TABLE (sub text, super text, direct boolean)
  AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;
