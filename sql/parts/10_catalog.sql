-- The catalog. Roles read their part of it through row-level security; only the functions write to it.

CREATE TABLE ontology.ontologies (
  name text COLLATE "C" PRIMARY KEY,
  owner regrole NOT NULL,
  readers regrole[] NOT NULL DEFAULT '{}',
  -- Random, so that a revision that was rolled back never comes again. Backends key their caches by it.
  revision uuid NOT NULL DEFAULT gen_random_uuid(),
  -- How many rows it has at least in the next two tables. With fewer, a restore has left some out, and calls fail.
  rule_count bigint NOT NULL DEFAULT 0,
  binding_count bigint NOT NULL DEFAULT 0
);

-- What the meaning of a constant such as '01/02/2025' depends on, in the form of pg_proc.proconfig.
CREATE FUNCTION ontology.current_settings() RETURNS text[]
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
  SELECT array_agg(name || '=' || current_setting(name) ORDER BY place)
  FROM unnest('{TimeZone,DateStyle,IntervalStyle,timezone_abbreviations,lc_monetary}'::text[])
    WITH ORDINALITY AS setting (name, place)
$$;

-- No foreign keys, since a parallel restore loads these tables in any order. ontology.cascade() stands in.
CREATE TABLE ontology.rules (
  ontology text COLLATE "C",
  ordinal bigint,
  label text COLLATE "C" NOT NULL,
  statement text NOT NULL,
  settings text[] NOT NULL DEFAULT ontology.current_settings(),
  PRIMARY KEY (ontology, ordinal)
);

CREATE TABLE ontology.bindings (
  ontology text COLLATE "C",
  ordinal bigint,
  predicate text COLLATE "C" NOT NULL,
  source ontology.relation,  -- NULL once it is dropped, and for a temporary table
  columns name[] NOT NULL,
  nulls text NOT NULL CHECK (nulls IN ('unknown', 'skip', 'labelled')),
  source_name text NOT NULL,  -- when it was bound or dropped
  -- A temporary table vanishes unannounced and is not dumped, so its OID counts only in its own session.
  temporary_source oid,
  temporary_session text,
  other_names text[] NOT NULL DEFAULT '{}',  -- that the source has had
  predicate_column name,  -- of ontology_bind_by(); the predicate is then the prefix and a star
  PRIMARY KEY (ontology, ordinal)
);
CREATE INDEX ON ontology.bindings (ontology, predicate);
CREATE INDEX bindings_relation_idx ON ontology.bindings (coalesce(source::oid, temporary_source));

SELECT pg_extension_config_dump('ontology.ontologies', '');
SELECT pg_extension_config_dump('ontology.rules', '');
SELECT pg_extension_config_dump('ontology.bindings', '');

ALTER TABLE ontology.ontologies ENABLE ROW LEVEL SECURITY;
ALTER TABLE ontology.rules ENABLE ROW LEVEL SECURITY;
ALTER TABLE ontology.bindings ENABLE ROW LEVEL SECURITY;
CREATE POLICY readable ON ontology.ontologies FOR SELECT
  USING (EXISTS (SELECT FROM unnest(array_append(readers, owner)) AS role WHERE pg_has_role(role::oid, 'USAGE')));
CREATE POLICY readable ON ontology.rules FOR SELECT USING (ontology IN (SELECT name FROM ontology.ontologies));
CREATE POLICY readable ON ontology.bindings FOR SELECT USING (ontology IN (SELECT name FROM ontology.ontologies));
GRANT USAGE ON SCHEMA ontology TO PUBLIC;
GRANT SELECT ON ontology.ontologies, ontology.rules, ontology.bindings TO PUBLIC;

-- The bindings that DDL could not update without waiting for an editor. If one is still there, it has lost its source.
CREATE TABLE ontology.missed_changes (
  ontology text COLLATE "C",
  ordinal bigint,
  source_name text NOT NULL,
  id uuid DEFAULT gen_random_uuid(),  -- so that no insertion waits for another
  PRIMARY KEY (ontology, ordinal, id)
);
SELECT pg_extension_config_dump('ontology.missed_changes', '');
ALTER TABLE ontology.missed_changes ENABLE ROW LEVEL SECURITY;
CREATE POLICY readable ON ontology.missed_changes FOR SELECT USING (ontology IN (SELECT name FROM ontology.ontologies));

-- The ontologies that were dropped while something used them. The owner is only a name, so it holds up no DROP ROLE.
CREATE TABLE ontology.reserved_names (
  name text COLLATE "C" PRIMARY KEY,
  owner name NOT NULL
);
SELECT pg_extension_config_dump('ontology.reserved_names', '');
ALTER TABLE ontology.reserved_names ENABLE ROW LEVEL SECURITY;
CREATE POLICY readable ON ontology.reserved_names FOR SELECT USING (pg_has_role(to_regrole(quote_ident(owner))::oid, 'USAGE'));
GRANT SELECT ON ontology.missed_changes, ontology.reserved_names TO PUBLIC;

CREATE FUNCTION ontology.cascade() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  IF TG_OP = 'UPDATE' THEN
    UPDATE ontology.rules SET ontology = NEW.name WHERE ontology = OLD.name;
    UPDATE ontology.bindings SET ontology = NEW.name WHERE ontology = OLD.name;
    UPDATE ontology.missed_changes SET ontology = NEW.name WHERE ontology = OLD.name;
  ELSE
    DELETE FROM ontology.rules WHERE ontology = OLD.name;
    DELETE FROM ontology.bindings WHERE ontology = OLD.name;
    DELETE FROM ontology.missed_changes WHERE ontology = OLD.name;
  END IF;
  RETURN NULL;
END $$;
CREATE TRIGGER cascade AFTER DELETE OR UPDATE OF name ON ontology.ontologies
  FOR EACH ROW EXECUTE FUNCTION ontology.cascade();

-- Makes every backend read its ontologies again.
CREATE FUNCTION ontology.flush_caches() RETURNS void
  AS 'MODULE_PATHNAME', 'ontology_flush_caches' LANGUAGE c;

-- Any change to rules or bindings, by whatever means, makes a new revision. An insertion may be a restore of rows that
-- are counted already, so editors count their own.
CREATE FUNCTION ontology.revise() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  of_rules CONSTANT boolean := TG_TABLE_NAME = 'rules';
  old_names text[];
  new_names text[];
  changed record;
BEGIN
  IF TG_OP = 'TRUNCATE' THEN
    UPDATE ontology.ontologies SET revision = DEFAULT,
      rule_count = CASE WHEN of_rules THEN 0 ELSE rule_count END,
      binding_count = CASE WHEN of_rules THEN binding_count ELSE 0 END;
  END IF;
  IF TG_OP IN ('INSERT', 'UPDATE') THEN
    new_names := ARRAY(SELECT ontology FROM new_rows);
  END IF;
  IF TG_OP IN ('DELETE', 'UPDATE') THEN
    old_names := ARRAY(SELECT ontology FROM old_rows);
  END IF;
  -- In one order, or the workers of a parallel restore could deadlock.
  FOR changed IN
    SELECT name, count(*) FILTER (WHERE step = 1) AS added, greatest(-sum(step), 0) AS removed
    FROM (SELECT unnest(new_names), 1 UNION ALL SELECT unnest(old_names), -1) AS change (name, step)
    GROUP BY name HAVING of_rules OR sum(step) <> 0 ORDER BY name
  LOOP
    UPDATE ontology.ontologies SET revision = DEFAULT,
      rule_count = CASE WHEN of_rules THEN greatest(rule_count - changed.removed, changed.added) ELSE rule_count END,
      binding_count = CASE WHEN of_rules THEN binding_count ELSE greatest(binding_count - changed.removed, changed.added) END
    WHERE name = changed.name;
    IF NOT FOUND AND TG_OP = 'INSERT' THEN  -- another worker is restoring that row
      PERFORM ontology.flush_caches();
    END IF;
  END LOOP;
  RETURN NULL;
END $$;

-- But a binding that is updated makes none, since the DDL behind it would have to wait for the ontology's editors.
CREATE FUNCTION ontology.announce_change() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  PERFORM ontology.flush_caches();
  RETURN NULL;
END $$;
CREATE TRIGGER announce_change AFTER UPDATE ON ontology.bindings FOR EACH ROW EXECUTE FUNCTION ontology.announce_change();
ALTER TABLE ontology.bindings ENABLE ALWAYS TRIGGER announce_change;
CREATE TRIGGER announce_change AFTER INSERT ON ontology.missed_changes FOR EACH ROW EXECUTE FUNCTION ontology.announce_change();
ALTER TABLE ontology.missed_changes ENABLE ALWAYS TRIGGER announce_change;
REVOKE ALL ON FUNCTION ontology.cascade, ontology.flush_caches, ontology.revise, ontology.announce_change FROM PUBLIC;

DO $$
DECLARE
  catalog text;
  event text;
  transition text;
BEGIN
  FOREACH catalog IN ARRAY ARRAY['rules', 'bindings'] LOOP
    FOR event, transition IN VALUES
      ('insert', 'REFERENCING NEW TABLE new_rows'),
      ('update', 'REFERENCING OLD TABLE old_rows NEW TABLE new_rows'),
      ('delete', 'REFERENCING OLD TABLE old_rows'),
      ('truncate', '')
    LOOP
      EXECUTE format('CREATE TRIGGER revise_on_%2$s AFTER %2$s ON ontology.%1$I %3$s EXECUTE FUNCTION ontology.revise();
                      ALTER TABLE ontology.%1$I ENABLE ALWAYS TRIGGER revise_on_%2$s', catalog, event, transition);
    END LOOP;
  END LOOP;
END $$;
