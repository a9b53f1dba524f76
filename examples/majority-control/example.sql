CREATE EXTENSION IF NOT EXISTS pg_ontology;

CREATE TABLE holding (owner int, company int, percent int NOT NULL, PRIMARY KEY (owner, company));

-- Groups of ten. Each head owns its first subsidiary outright, and the others only together with the one before.
INSERT INTO holding SELECT id - 1, id, 60 FROM generate_series(1, 999, 10) AS id;
INSERT INTO holding SELECT owner, id, 20 + (id + owner) % 13
  FROM generate_series(0, 999) AS id, LATERAL (VALUES (id / 10 * 10), (id - 1)) AS owners (owner) WHERE id % 10 > 1;
-- Each head is in turn partly owned from within its group.
INSERT INTO holding SELECT id + 3, id, 35 FROM generate_series(0, 999, 10) AS id;

SELECT ontology_create('majority');
SELECT ontology_bind('majority', 'owns', 'holding');
SELECT ontology_add('majority', $$
  [own]      votes(X, X) :- owns(X, _, _).
  [proxy]    votes(X, Y) :- controls(X, Y).
  [majority] controls(X, Y) :- sum(P) { votes(X, Z), owns(Z, Y, P) } > 50.
$$);

SELECT ontology_create_view('majority', 'controls', '?(Owner, Company) :- controls(Owner, Company).');
SELECT owner, array_agg(company ORDER BY company) FROM controls GROUP BY 1 ORDER BY 1 LIMIT 5;

-- The votes that company 20 commands. Only its own group is searched.
SELECT ontology_create_view('majority', 'commanded', $$
  ?(Company, Percent) :- Percent = sum(P) { votes(20, Z), owns(Z, Company, P) }.
$$);
SELECT * FROM commanded ORDER BY company;
