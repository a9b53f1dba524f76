\echo Use "ALTER EXTENSION pg_ontology UPDATE" to load this file. \quit

-- sql/parts says what each object is for.

SET LOCAL search_path = pg_catalog, pg_temp;

-- In the order in which a call locks them.
LOCK ontology.rules, ontology.bindings, ontology.ontologies;
DROP EVENT TRIGGER ontology_forget_dropped_sources;
DROP EVENT TRIGGER ontology_follow_renamed_columns;

CREATE TYPE ontology.relation;
CREATE FUNCTION ontology.relation_in(cstring) RETURNS ontology.relation
  AS 'MODULE_PATHNAME', 'ontology_relation_in' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION ontology.relation_out(ontology.relation) RETURNS cstring
  AS 'MODULE_PATHNAME', 'ontology_relation_out' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE TYPE ontology.relation (INPUT = ontology.relation_in, OUTPUT = ontology.relation_out, CATEGORY = 'N');

DO $$
DECLARE
  other text;
  test text;
  symbol text;
BEGIN
  FOREACH other IN ARRAY ARRAY['oid', 'regclass'] LOOP
    EXECUTE format($sql$
      CREATE FUNCTION ontology.relation_to_%1$s(ontology.relation) RETURNS %1$s
        AS 'MODULE_PATHNAME', 'ontology_relation_to_oid' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
      CREATE FUNCTION ontology.relation_from_%1$s(%1$s) RETURNS ontology.relation
        AS 'MODULE_PATHNAME', 'ontology_relation_from_oid' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
      CREATE CAST (ontology.relation AS %1$s) WITH FUNCTION ontology.relation_to_%1$s AS IMPLICIT;
      CREATE CAST (%1$s AS ontology.relation) WITH FUNCTION ontology.relation_from_%1$s AS ASSIGNMENT$sql$, other);
  END LOOP;
  -- For ORDER BY, GROUP BY and DISTINCT. The bytes sort as the OIDs do.
  FOR test, symbol IN VALUES ('lt', '<'), ('le', '<='), ('eq', '='), ('ge', '>='), ('gt', '>') LOOP
    EXECUTE format($sql$
      CREATE FUNCTION ontology.relation_%1$s(ontology.relation, ontology.relation) RETURNS boolean
        AS 'bytea%1$s' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
      CREATE OPERATOR ontology.%2$s (
        LEFTARG = ontology.relation, RIGHTARG = ontology.relation, FUNCTION = ontology.relation_%1$s)$sql$, test, symbol);
  END LOOP;
END $$;

CREATE FUNCTION ontology.relation_cmp(ontology.relation, ontology.relation) RETURNS integer
  AS 'byteacmp' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
CREATE OPERATOR CLASS ontology.relation_ops DEFAULT FOR TYPE ontology.relation USING btree AS
  OPERATOR 1 ontology.<, OPERATOR 2 ontology.<=, OPERATOR 3 ontology.=, OPERATOR 4 ontology.>=, OPERATOR 5 ontology.>,
  FUNCTION 1 ontology.relation_cmp;

CREATE FUNCTION ontology.current_settings() RETURNS text[]
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
  SELECT array_agg(name || '=' || current_setting(name) ORDER BY place)
  FROM unnest('{TimeZone,DateStyle,IntervalStyle,timezone_abbreviations,lc_monetary}'::text[])
    WITH ORDINALITY AS setting (name, place)
$$;

ALTER TABLE ontology.rules ADD COLUMN settings text[] NOT NULL DEFAULT ontology.current_settings();

-- A column that views use cannot change its type. So their queries are taken out and put back, with their old result types.
DO $$
DECLARE
  dependent record;
  restores text[] := '{}';
  restore text;
BEGIN
  FOR dependent IN
    SELECT oid::regclass AS name, rtrim(pg_get_viewdef(oid), ';') AS query, nulls, casts
    FROM pg_class, LATERAL (
      SELECT string_agg(format('NULL::%s %s AS %I', type, collated, attname), ', ' ORDER BY attnum) AS nulls,
             string_agg(format('%1$I::%2$s %3$s AS %1$I', attname, type, collated), ', ' ORDER BY attnum) AS casts
      FROM pg_attribute, format_type(atttypid, atttypmod) AS type,
           coalesce('COLLATE ' || nullif(attcollation, 0)::regcollation, '') AS collated
      WHERE attrelid = pg_class.oid AND attnum > 0) AS columns
    WHERE relkind = 'v' AND oid IN (
      SELECT ev_class FROM pg_rewrite JOIN pg_depend ON (classid, objid) = (pg_rewrite.tableoid, pg_rewrite.oid)
      WHERE (refclassid, refobjid, refobjsubid) = ('pg_class'::regclass, 'ontology.bindings'::regclass, 4))
  LOOP
    EXECUTE format('CREATE OR REPLACE RULE "_RETURN" AS ON SELECT TO %s DO INSTEAD SELECT %s', dependent.name, dependent.nulls);
    restores := restores || format('CREATE OR REPLACE RULE "_RETURN" AS ON SELECT TO %s DO INSTEAD SELECT %s FROM (%s) AS view',
                                   dependent.name, dependent.casts, dependent.query);
  END LOOP;
  ALTER TABLE ontology.bindings ALTER COLUMN source TYPE ontology.relation,
    ADD COLUMN other_names text[] NOT NULL DEFAULT '{}',
    ADD COLUMN predicate_column name,
    DROP CONSTRAINT bindings_nulls_check,
    ADD CONSTRAINT bindings_nulls_check CHECK (nulls IN ('unknown', 'skip', 'labelled'));
  FOREACH restore IN ARRAY restores LOOP
    EXECUTE restore;
  END LOOP;
END $$;
CREATE INDEX bindings_relation_idx ON ontology.bindings (coalesce(source::oid, temporary_source));

-- That rewrote the bindings, so an earlier snapshot sees none. It also sees these counts as -1, which tells a call so.
ALTER TABLE ontology.ontologies ADD COLUMN rule_count bigint NOT NULL DEFAULT -1,
  ADD COLUMN binding_count bigint NOT NULL DEFAULT -1;
ALTER TABLE ontology.ontologies ALTER COLUMN rule_count SET DEFAULT 0, ALTER COLUMN binding_count SET DEFAULT 0;
ALTER TABLE ontology.ontologies ENABLE ALWAYS TRIGGER pin_roles;
UPDATE ontology.ontologies
SET rule_count = (SELECT count(*) FROM ontology.rules WHERE ontology = name),
    binding_count = (SELECT count(*) FROM ontology.bindings WHERE ontology = name),
    owner = owner;  -- pins the roles that came in while the trigger did not fire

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

CREATE TABLE ontology.reserved_names (
  name text COLLATE "C" PRIMARY KEY,
  owner name NOT NULL
);
SELECT pg_extension_config_dump('ontology.reserved_names', '');
ALTER TABLE ontology.reserved_names ENABLE ROW LEVEL SECURITY;
CREATE POLICY readable ON ontology.reserved_names FOR SELECT USING (pg_has_role(to_regrole(quote_ident(owner))::oid, 'USAGE'));
GRANT SELECT ON ontology.missed_changes, ontology.reserved_names TO PUBLIC;

CREATE OR REPLACE FUNCTION ontology.cascade() RETURNS trigger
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

CREATE OR REPLACE FUNCTION ontology.revise() RETURNS trigger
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

CREATE FUNCTION ontology.release_role(released regrole) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  orphan text;
BEGIN
  IF ontology.is_pinned(released) THEN  -- whoever ran the command could not revoke it
    RETURN;
  END IF;
  FOR orphan IN SELECT name FROM ontology.ontologies WHERE owner = released ORDER BY name LOOP
    RAISE NOTICE 'ontology "%" now belongs to the owner of the extension', orphan
      USING HINT = 'Use ontology_set_owner() or ontology_drop().';
  END LOOP;
  UPDATE ontology.ontologies
  SET owner = CASE WHEN owner = released THEN quote_ident(current_user)::regrole ELSE owner END,
      readers = array_remove(readers, released)
  WHERE released = ANY (array_append(readers, owner));
END $$;

CREATE OR REPLACE FUNCTION ontology.release_roles() RETURNS event_trigger
  AS 'MODULE_PATHNAME', 'ontology_release_roles' LANGUAGE c;
REVOKE ALL ON FUNCTION ontology.release_role FROM PUBLIC;

CREATE FUNCTION ontology.bindings_of(relations oid[]) RETURNS SETOF ontology.bindings
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
DECLARE
  seen bigint;
BEGIN
  RETURN QUERY SELECT * FROM ontology.bindings WHERE coalesce(source::oid, temporary_source) = ANY (relations);
  GET DIAGNOSTICS seen = ROW_COUNT;
  IF current_setting('transaction_isolation') NOT LIKE 'read %' THEN
    IF ontology.count_bindings(relations) > seen THEN
      RAISE serialization_failure USING MESSAGE = 'could not serialize access due to a concurrent ontology_bind()';
    END IF;
  END IF;
END $$;

CREATE FUNCTION ontology.try_lock(binding ontology.bindings) RETURNS boolean
LANGUAGE sql SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
  SELECT EXISTS (
    SELECT FROM ontology.bindings
    WHERE (ontology, ordinal, source_name) = (binding.ontology, binding.ordinal, binding.source_name)
    FOR UPDATE SKIP LOCKED)
$$;

CREATE OR REPLACE FUNCTION ontology.forget_dropped_sources() RETURNS event_trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
DECLARE
  dropped record;
  binding ontology.bindings;
BEGIN
  FOR dropped IN
    SELECT objid, objsubid, address_names FROM pg_event_trigger_dropped_objects()
    WHERE classid = 'pg_class'::regclass AND object_type NOT IN ('index', 'toast table', 'sequence')
  LOOP
    FOR binding IN
      SELECT * FROM ontology.bindings_of(ARRAY[dropped.objid])
      WHERE dropped.objsubid = 0 OR dropped.address_names[3] = ANY (columns || predicate_column)
    LOOP
      IF ontology.try_lock(binding) THEN
        UPDATE ontology.bindings
        SET source = NULL, temporary_source = NULL,
            source_name = format('%I.%I', dropped.address_names[1], dropped.address_names[2]),
            other_names = array_append(array_remove(other_names, source_name), source_name)
        WHERE (ontology, ordinal) = (binding.ontology, binding.ordinal);
      ELSE
        INSERT INTO ontology.missed_changes VALUES (binding.ontology, binding.ordinal, binding.source_name);
      END IF;
    END LOOP;
  END LOOP;
END $$;

CREATE EVENT TRIGGER ontology_forget_dropped_sources ON sql_drop
  EXECUTE FUNCTION ontology.forget_dropped_sources();
ALTER EVENT TRIGGER ontology_forget_dropped_sources ENABLE ALWAYS;

CREATE OR REPLACE FUNCTION ontology.follow_renamed_columns() RETURNS event_trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
DECLARE
  renamed record;
  affected oid[];
  binding ontology.bindings;
  relation oid;
  missing name[];
BEGIN
  FOR renamed IN
    SELECT attrelid, attname, reltype, relkind FROM pg_event_trigger_ddl_commands()
    JOIN pg_attribute ON classid = 'pg_class'::regclass AND attrelid = objid AND attnum = objsubid
    JOIN pg_class ON pg_class.oid = attrelid
  LOOP
    affected := ARRAY[renamed.attrelid];
    IF renamed.relkind = 'c' THEN
      affected := ARRAY(SELECT oid FROM pg_class WHERE reloftype = renamed.reltype);
    END IF;
    affected := ARRAY(
      WITH RECURSIVE heirs (heir) AS (SELECT unnest(affected) UNION SELECT inhrelid FROM heirs JOIN pg_inherits ON inhparent = heir)
      TABLE heirs);

    FOR binding IN SELECT * FROM ontology.bindings_of(affected) LOOP
      relation := coalesce(binding.source::oid, binding.temporary_source);
      missing := ARRAY(SELECT unnest(array_remove(binding.columns || binding.predicate_column, NULL))
                       EXCEPT SELECT attname FROM pg_attribute WHERE attrelid = relation);
      CONTINUE WHEN cardinality(missing) <> 1;
      -- Only an owner who could hold a lock on the relation anyway is waited for.
      IF ontology.try_lock(binding) OR EXISTS (
        SELECT FROM ontology.ontologies
        WHERE name = binding.ontology AND has_any_column_privilege(owner::oid, relation, 'SELECT'))
      THEN
        UPDATE ontology.bindings SET columns = array_replace(columns, missing[1], renamed.attname),
          predicate_column = CASE predicate_column WHEN missing[1] THEN renamed.attname ELSE predicate_column END
        WHERE (ontology, ordinal, coalesce(source::oid, temporary_source)) = (binding.ontology, binding.ordinal, relation);
      ELSE
        INSERT INTO ontology.missed_changes VALUES (binding.ontology, binding.ordinal, binding.source_name);
      END IF;
    END LOOP;
  END LOOP;
END $$;

CREATE EVENT TRIGGER ontology_follow_renamed_columns ON ddl_command_end
  WHEN TAG IN ('ALTER TABLE', 'ALTER VIEW', 'ALTER MATERIALIZED VIEW', 'ALTER FOREIGN TABLE', 'ALTER TYPE')
  EXECUTE FUNCTION ontology.follow_renamed_columns();
ALTER EVENT TRIGGER ontology_follow_renamed_columns ENABLE ALWAYS;

CREATE FUNCTION ontology.note_new_names() RETURNS event_trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
DECLARE
  altered oid[] := ARRAY(
    SELECT objid FROM pg_event_trigger_ddl_commands() WHERE classid = 'pg_class'::regclass AND objsubid = 0);
  binding ontology.bindings;
BEGIN
  IF TG_TAG = 'ALTER SCHEMA' THEN
    altered := ARRAY(
      SELECT member.objid FROM pg_event_trigger_ddl_commands() AS command
      JOIN pg_depend AS member ON (refclassid, refobjid) = (command.classid, command.objid)
      WHERE member.classid = 'pg_class'::regclass);
  END IF;
  FOR binding IN
    SELECT * FROM ontology.bindings
    WHERE coalesce(source::oid, temporary_source) = ANY (altered) AND source::text <> ALL (array_append(other_names, source_name))
    FOR UPDATE SKIP LOCKED
  LOOP
    UPDATE ontology.bindings SET other_names = array_append(other_names, source::text)
    WHERE (ontology, ordinal) = (binding.ontology, binding.ordinal);
  END LOOP;
END $$;

CREATE EVENT TRIGGER ontology_note_new_names ON ddl_command_end
  WHEN TAG IN ('ALTER TABLE', 'ALTER VIEW', 'ALTER MATERIALIZED VIEW', 'ALTER FOREIGN TABLE', 'ALTER SCHEMA')
  EXECUTE FUNCTION ontology.note_new_names();
ALTER EVENT TRIGGER ontology_note_new_names ENABLE ALWAYS;

REVOKE ALL ON FUNCTION ontology.count_bindings, ontology.bindings_of, ontology.try_lock,
  ontology.forget_dropped_sources, ontology.follow_renamed_columns, ontology.note_new_names FROM PUBLIC;

CREATE FUNCTION ontology.count_arrived() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  NEW.rule_count := greatest(NEW.rule_count, (SELECT count(*) FROM ontology.rules WHERE ontology = NEW.name));
  NEW.binding_count := greatest(NEW.binding_count, (SELECT count(*) FROM ontology.bindings WHERE ontology = NEW.name));
  RETURN NEW;
END $$;
CREATE TRIGGER count_arrived BEFORE INSERT ON ontology.ontologies
  FOR EACH ROW EXECUTE FUNCTION ontology.count_arrived();

CREATE FUNCTION ontology.await_sources() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  IF EXISTS (SELECT FROM new_rows WHERE source::oid = 0) THEN
    LOCK ontology.missed_changes IN EXCLUSIVE MODE;
    UPDATE ontology.bindings SET source = to_regclass(new_rows.source::text) FROM new_rows
    WHERE (new_rows.ontology, new_rows.ordinal) = (bindings.ontology, bindings.ordinal)
      AND new_rows.source::oid = 0 AND to_regclass(new_rows.source::text) IS NOT NULL;
  END IF;
  RETURN NULL;
END $$;
CREATE TRIGGER await_sources AFTER INSERT ON ontology.bindings REFERENCING NEW TABLE new_rows
  EXECUTE FUNCTION ontology.await_sources();
ALTER TABLE ontology.bindings ENABLE ALWAYS TRIGGER await_sources;

CREATE FUNCTION ontology.take_up_late_views() RETURNS event_trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
DECLARE
  awaited record;
BEGIN
  LOCK ontology.missed_changes IN ROW SHARE MODE;
  FOR awaited IN
    SELECT ontology, ordinal, objid, relowner FROM ontology.bindings
    JOIN pg_event_trigger_ddl_commands() ON classid = 'pg_class'::regclass AND object_identity = source::text
    JOIN pg_class ON pg_class.oid = objid
    WHERE coalesce(source::oid, temporary_source) = 0
  LOOP
    IF (SELECT rolsuper FROM pg_roles WHERE oid = awaited.relowner)
      OR (SELECT pg_has_role(awaited.relowner, owner::oid, 'USAGE') FROM ontology.ontologies WHERE name = awaited.ontology)
      -- A superuser's restore with --use-set-session-authorization makes each view as its owner.
      OR (NOT current_setting('check_function_bodies')::boolean
          AND (SELECT rolsuper FROM pg_stat_get_activity(pg_backend_pid()) JOIN pg_roles ON oid = usesysid))
    THEN
      UPDATE ontology.bindings SET source = awaited.objid
      WHERE (ontology, ordinal) = (awaited.ontology, awaited.ordinal) AND source::oid = 0;
    END IF;
  END LOOP;
END $$;

CREATE EVENT TRIGGER ontology_take_up_late_views ON ddl_command_end WHEN TAG IN ('CREATE VIEW', 'CREATE MATERIALIZED VIEW')
  EXECUTE FUNCTION ontology.take_up_late_views();
ALTER EVENT TRIGGER ontology_take_up_late_views ENABLE ALWAYS;

CREATE FUNCTION ontology.mend_catalog() RETURNS event_trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  altered regclass;
  triggers text;
BEGIN
  FOR altered IN
    SELECT objid FROM pg_event_trigger_ddl_commands() WHERE classid = 'pg_class'::regclass AND schema_name = 'ontology'
  LOOP
    SELECT string_agg(format('ENABLE ALWAYS TRIGGER %I', tgname), ', ') INTO triggers FROM pg_trigger
    WHERE tgrelid = altered AND tgenabled = 'O' AND tgfoid::regproc::text IN (
      'ontology.revise', 'ontology.announce_change', 'ontology.pin_roles', 'ontology.await_sources');
    CONTINUE WHEN triggers IS NULL;
    EXECUTE format('ALTER TABLE %s %s', altered, triggers);
    IF altered = 'ontology.ontologies'::regclass THEN
      UPDATE ontology.ontologies SET owner = owner;
    END IF;
  END LOOP;
END $$;

CREATE EVENT TRIGGER ontology_mend_catalog ON ddl_command_end WHEN TAG IN ('ALTER TABLE')
  EXECUTE FUNCTION ontology.mend_catalog();
ALTER EVENT TRIGGER ontology_mend_catalog ENABLE ALWAYS;

REVOKE ALL ON FUNCTION ontology.count_arrived, ontology.await_sources, ontology.take_up_late_views, ontology.mend_catalog
  FROM PUBLIC;

-- A restore with --disable-triggers may have left these firing on the origin only.
ALTER TABLE ontology.rules ENABLE ALWAYS TRIGGER revise_on_insert, ENABLE ALWAYS TRIGGER revise_on_update,
  ENABLE ALWAYS TRIGGER revise_on_delete, ENABLE ALWAYS TRIGGER revise_on_truncate;
ALTER TABLE ontology.bindings ENABLE ALWAYS TRIGGER revise_on_insert, ENABLE ALWAYS TRIGGER revise_on_update,
  ENABLE ALWAYS TRIGGER revise_on_delete, ENABLE ALWAYS TRIGGER revise_on_truncate;

SET LOCAL search_path = @extschema@, pg_temp;

CREATE FUNCTION ontology_clear(ontology text) RETURNS void
  AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION ontology_typed_answer(ontology text, query text, params text[] DEFAULT '{}', mode text DEFAULT 'certain')
  RETURNS TABLE (types text[], answer text[])
  AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 SUPPORT ontology.estimate_rows;

-- The same with "analyze" for run. Its domain keeps a call by position from being ambiguous.
CREATE DOMAIN ontology.switch AS boolean;

CREATE FUNCTION ontology_explain(ontology text, query text, "analyze" ontology.switch, params text[] DEFAULT '{}')
  RETURNS SETOF text
  AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 20;

CREATE FUNCTION ontology_explain_json(ontology text, query text, "analyze" boolean DEFAULT false, params text[] DEFAULT '{}')
  RETURNS json
  AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;

CREATE FUNCTION ontology_hierarchy(ontology text, predicate text DEFAULT NULL)
  RETURNS TABLE (sub text, super text, direct boolean)
  AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;

CREATE FUNCTION ontology_bind_by(ontology text, source regclass, predicate_column name, columns name[],
                                 prefix text DEFAULT '', nulls text DEFAULT 'unknown') RETURNS void
  AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION ontology_unbind_by(ontology text, source regclass, predicate_column name) RETURNS void
  AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE FUNCTION ontology_facts(ontology text, about text DEFAULT NULL) RETURNS TABLE (predicate text, args text[])
  AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;
