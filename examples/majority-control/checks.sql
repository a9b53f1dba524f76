CREATE TABLE expected (x int, y int, PRIMARY KEY (x, y));
CREATE VIEW share AS
  SELECT x, company AS y, sum(percent) AS total
  FROM (SELECT owner, owner FROM holding UNION TABLE expected) AS votes (x, z) JOIN holding ON owner = z GROUP BY 1, 2;
DO $$ BEGIN
  LOOP
    INSERT INTO expected SELECT x, y FROM share WHERE total > 50 ON CONFLICT DO NOTHING;
    EXIT WHEN NOT FOUND;
  END LOOP;
END $$;

SELECT 'control is what a loop finds',
       array(SELECT (owner, company)::text FROM controls ORDER BY 1) = array(SELECT (x, y)::text FROM expected ORDER BY 1);
SELECT 'some control needs several holdings', count(*) > 0
FROM controls LEFT JOIN holding USING (owner, company) WHERE percent <= 50;
SELECT 'the sums are the final ones',
       array(SELECT (company, percent)::text FROM commanded ORDER BY 1) =
       array(SELECT (y, total)::text FROM share WHERE x = 20 ORDER BY 1);

DELETE FROM holding WHERE company = 21;
SELECT 'control falls with its first link', count(*) = 0 FROM controls WHERE owner = 20;
