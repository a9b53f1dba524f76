-- Bindings follow what happens to their tables and columns. These functions run after everybody's DDL, so they find
-- bindings through an index, whatever the statistics say.

-- Counts what has been committed by now, whatever the transaction's snapshot.
CREATE FUNCTION ontology.count_bindings(sources oid[]) RETURNS bigint
  AS 'MODULE_PATHNAME', 'ontology_count_bindings' LANGUAGE c;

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

-- Locks a binding unless an editor has. Editors lock only what they remove, but may yet roll back.
CREATE FUNCTION ontology.try_lock(binding ontology.bindings) RETURNS boolean
LANGUAGE sql SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
  SELECT EXISTS (
    SELECT FROM ontology.bindings
    WHERE (ontology, ordinal, source_name) = (binding.ontology, binding.ordinal, binding.source_name)
    FOR UPDATE SKIP LOCKED)
$$;

-- The binding stays, without a source, so that a query that needs it fails instead of missing facts.
CREATE FUNCTION ontology.forget_dropped_sources() RETURNS event_trigger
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

-- The event gives only the new name. The old one is the bound column that no longer exists.
CREATE FUNCTION ontology.follow_renamed_columns() RETURNS event_trigger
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

-- The names tell ontology_bind() which binding a new relation is meant to replace. No answer depends on them, so one that
-- cannot be noted at once is left out.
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
