-- Which classes lie within which, on every database.
\pset format unaligned
\pset tuples_only on
CREATE TABLE pet (name text NOT NULL);
INSERT INTO pet VALUES ('rex');
SELECT FROM ontology_create('o');
SELECT FROM ontology_bind('o', 'pet', 'pet');
SELECT FROM ontology_add('o', $$
  dog(rex).
  animal(X) :- mammal(X).  mammal(X) :- dog(X).  mammal(X) :- cat(X).
  dog(X) :- hound(X).  hound(X) :- dog(X).
  dog(X) or cat(X) :- pet(X).
  mother(X, !M), mammal(!M) :- mammal(X).
  born(X) :- mother(X, M), animal(M).
  :- dog(X), cat(X).
  dog(X), cat(X) :- <cat-dog>(X).
$$);
SELECT * FROM ontology_hierarchy('o') ORDER BY sub COLLATE "C", super COLLATE "C";
SELECT * FROM ontology_hierarchy('o', 'pet') ORDER BY super;

-- It reads no table, so it needs no privilege on one.
CREATE ROLE regress_classifier;
SELECT FROM ontology_grant('o', 'regress_classifier');
SET ROLE regress_classifier;
SELECT count(*) FROM ontology_hierarchy('o');
RESET ROLE;

-- Rules of other shapes, and negation: an adult may be barred.
SELECT FROM ontology_create('p');
SELECT FROM ontology_add('p', $$
  sale(X, !B, !D) :- seller(X).
  trader(X) :- sale(X, _, _).
  voter(X) :- adult(X), not barred(X).
  citizen(X) :- voter(X).
$$);
SELECT * FROM ontology_hierarchy('p') ORDER BY 1, 2;

\set VERBOSITY sqlstate
SELECT * FROM ontology_hierarchy('o', 'mother');
SELECT * FROM ontology_hierarchy('o', 'bird');
SELECT * FROM ontology_hierarchy('none');
SELECT FROM ontology_add('o', 'cat(rex).');
SELECT * FROM ontology_hierarchy('o');
SELECT FROM ontology_drop('o');
DROP ROLE regress_classifier;
