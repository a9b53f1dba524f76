CREATE EXTENSION IF NOT EXISTS pg_ontology;

CREATE TABLE road (origin int, destination int, minutes int NOT NULL, PRIMARY KEY (origin, destination));
CREATE TABLE closed (crossing int PRIMARY KEY);

-- A grid of 20 by 20 crossings, with roads both ways.
INSERT INTO road SELECT a, b, 1 + (a * 7 + b * 13) % 9
  FROM generate_series(0, 399) AS a, LATERAL (VALUES (a - 20), (a - 1), (a + 1), (a + 20)) AS neighbours (b)
  WHERE b BETWEEN 0 AND 399 AND (a / 20 = b / 20 OR a % 20 = b % 20);
INSERT INTO closed VALUES (21), (210);

SELECT ontology_create('routes');
SELECT ontology_bind('routes', 'road', 'road');
SELECT ontology_bind('routes', 'closed', 'closed');
SELECT ontology_add('routes', $$
  [start]    offer(X, X, 0) :- road(X, _, _).
  [extend]   offer(X, Z, C) :- distance(X, Y, D), road(Y, Z, W), not closed(Z), C = D + W.
  [shortest] distance(X, Y, D) :- D = min(C) { offer(X, Y, C) }.
  [last]     via(X, Z, Y) :- distance(X, Y, D), road(Y, Z, W), distance(X, Z, C), C = D + W.
$$);

SELECT ontology_create_view('routes', 'from_depot', '?(Crossing, Minutes) :- distance(0, Crossing, Minutes).');
SELECT * FROM from_depot ORDER BY minutes DESC, crossing LIMIT 3;

SELECT ontology_create_view('routes', 'last_road', '?(Crossing, Previous) :- via(0, Crossing, Previous).');
SELECT * FROM last_road WHERE crossing = 399;
