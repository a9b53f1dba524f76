CREATE TABLE shareholding (owner text NOT NULL, company text NOT NULL, since date, PRIMARY KEY (owner, company));
INSERT INTO shareholding VALUES ('acme', 'bolt', '2020-01-31'), ('bolt', 'O''Neil & Co', NULL);
SELECT ontology_create('corp');
SELECT ontology_bind('corp', 'owns', 'shareholding');
SELECT ontology_add('corp', $$
  [listed]   listed(dyno).
  [someone]  controller(C, !P) :- owns(C, _, _).
  [inherit]  controller(C, P) :- owns(O, C, _), controller(O, P).
  [together] together(A, B) :- controller(A, P), controller(B, P), A < B, not listed(B).
$$);

-- A shared step has a row for each parent.
SELECT * FROM ontology_why('corp', 'together(acme, bolt)');
-- A quoted constant takes the type of its column, and an SQL NULL is a value of its own.
SELECT * FROM ontology_why('corp', $$owns(acme, _, 'Jan 31, 2020').$$);
SELECT * FROM ontology_why('corp', 'owns(bolt, X, Y)');

SELECT * FROM ontology_why('corp', 'together(bolt, acme)');
SELECT * FROM ontology_why('corp', 'listed(dyno), listed(dyno)');
SELECT * FROM ontology_why('corp', NULL);

SELECT ontology_explain('corp', '?(C) :- owns(O, C, _), owns(acme, O, _).');
SELECT regexp_replace(line, '[0-9.]+ ms', 'N ms') AS line
FROM ontology_explain('corp', '?(C) :- owns($1, C, _), not listed(C).', "analyze" => true, params => '{acme}') AS line;

-- A plan with several nodes, as a tree and as JSON.
SELECT ontology_create('two');
CREATE TABLE start AS SELECT 1 AS id;
SELECT ontology_bind('two', 'start', 'start'), ontology_add('two', $$
  r(X, !Y) :- start(X).  r(Y, !Z) :- r(_, Y).  deep(X) :- start(X), r(X, Y), r(Y, _).
  a(X) :- deep(X), not b(X).  b(X) :- deep(X), not a(X).
$$);
SELECT regexp_replace(line, '[0-9.]+ ms', 'N ms') AS line
FROM ontology_explain('two', '?(X) :- a(X). ?(X) :- b(X).', true) AS line WHERE line ~ '^Plan|->|Passed';
SELECT plan ->> 'node' AS node, plan ->> 'rows' AS rows, plan #>> '{children,0,strategy}' AS below,
       plan #>> '{children,0,passed_over,2,reason}' AS reason
FROM json_array_elements(ontology_explain_json('two', '?(X) :- a(X). ?(X) :- b(X).', true) #> '{plans,0,children}') AS plan;

-- Without run, no row is read.
CREATE VIEW broken AS SELECT 1 / (n - n) AS n FROM generate_series(1, 3) AS n;
SELECT ontology_bind('corp', 'broken', 'broken');
SELECT count(*) > 0 AS planned FROM ontology_explain('corp', '?(N) :- broken(N).');
SELECT count(*) > 0 AS ran FROM ontology_explain('corp', '?(N) :- broken(N).', run => true);
-- A literal without a type still finds one function.
SELECT count(*) > 0 AS planned FROM ontology_explain('corp', '?(N) :- broken(N).', 'no');

-- The chain between two constants.
SELECT ontology_add('corp', $$
  [one] P = Q :- controller(C, P), controller(C, Q).
  controller(acme, ann). controller(bolt, bob).
$$);
SELECT label, witness FROM ontology_violations('corp');
