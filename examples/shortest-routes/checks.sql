CREATE TABLE expected (crossing int PRIMARY KEY, minutes int);
INSERT INTO expected VALUES (0, 0);
DO $$ BEGIN
  LOOP
    INSERT INTO expected
      SELECT destination, min(e.minutes + r.minutes) FROM expected e JOIN road r ON origin = crossing
      WHERE destination NOT IN (TABLE closed) GROUP BY 1
      ON CONFLICT (crossing) DO UPDATE SET minutes = excluded.minutes WHERE excluded.minutes < expected.minutes;
    EXIT WHEN NOT FOUND;
  END LOOP;
END $$;

SELECT 'the distances are what a loop finds',
       array(SELECT (crossing, minutes)::text FROM from_depot ORDER BY 1) =
       array(SELECT (crossing, minutes)::text FROM expected ORDER BY 1);
SELECT 'each open crossing but the depot has a last road', count(DISTINCT crossing) = 397 FROM last_road;

CREATE FUNCTION failure() RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  PERFORM FROM from_depot;
  RETURN 'none';
EXCEPTION WHEN OTHERS THEN
  RETURN SQLSTATE;
END $$;
INSERT INTO road VALUES (1000, 1001, -2), (1001, 1000, 1);
SELECT 'a negative cycle elsewhere is not searched', failure() = 'none';
INSERT INTO road VALUES (399, 1000, 1);
SELECT 'one that can be reached is an error', failure() = '54000';
