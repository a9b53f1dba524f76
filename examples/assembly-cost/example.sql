CREATE EXTENSION IF NOT EXISTS pg_ontology;

CREATE TABLE price (part text PRIMARY KEY, amount numeric NOT NULL);
CREATE TABLE uses (assembly text, part text, quantity int NOT NULL, PRIMARY KEY (assembly, part));

INSERT INTO price VALUES ('spoke', 0.35), ('rim', 12), ('ball', 0.02), ('shell', 4.5), ('tube', 16), ('bolt', 0.1), ('rebate', -5);
INSERT INTO uses VALUES
  ('bearing', 'ball', 9), ('hub', 'bearing', 2), ('hub', 'shell', 1),
  ('wheel', 'hub', 1), ('wheel', 'spoke', 32), ('wheel', 'rim', 1),
  ('frame', 'tube', 3), ('frame', 'bearing', 4), ('frame', 'rebate', 1),
  ('bike', 'wheel', 2), ('bike', 'frame', 1), ('bike', 'bolt', 12),
  ('trailer', 'wheel', 2), ('trailer', 'tube', 2);

SELECT ontology_create('parts');
SELECT ontology_bind('parts', 'price', 'price');
SELECT ontology_bind('parts', 'uses', 'uses');
SELECT ontology_add('parts', $$
  [bought] cost(P, C) :- price(P, C).
  [made]   cost(P, C) :- C = sum(Q * K) { uses(P, S, Q), cost(S, K) }.
$$);

SELECT ontology_create_view('parts', 'costs', '?(Part, Cost) :- cost(Part, Cost).');
SELECT * FROM costs ORDER BY cost DESC LIMIT 4;
