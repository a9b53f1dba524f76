CREATE RECURSIVE VIEW exploded (top, part, quantity) AS
  SELECT assembly, assembly, 1 FROM uses UNION SELECT part, part, 1 FROM price
  UNION ALL
  SELECT top, u.part, e.quantity * u.quantity FROM exploded e JOIN uses u ON u.assembly = e.part;
CREATE VIEW expected AS SELECT top, sum(quantity * amount) FROM exploded JOIN price USING (part) GROUP BY 1;

SELECT 'each cost is that of all bought parts', NOT EXISTS ((TABLE costs EXCEPT TABLE expected) UNION (TABLE expected EXCEPT TABLE costs));
SELECT 'the bike costs 101.04', cost = 101.04 FROM costs WHERE part = 'bike';

CREATE FUNCTION failure() RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  detail text;
BEGIN
  PERFORM FROM costs;
  RETURN 'none';
EXCEPTION WHEN OTHERS THEN
  GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL;
  RETURN SQLSTATE || ' ' || detail;
END $$;
INSERT INTO uses VALUES ('hub', 'wheel', 1);
SELECT 'a cycle is named', failure() LIKE ALL ('{0A000%,%for (hub)%,%for (wheel)%}');
