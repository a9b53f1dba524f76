-- `==` over bound tables, through every function.
\pset format unaligned
\pset tuples_only on
CREATE TABLE account (id text NOT NULL, mail text NOT NULL);
CREATE TABLE debt (id varchar(5) NOT NULL, amount int NOT NULL);
INSERT INTO account VALUES ('a1', 'x@example.org'), ('a2', 'x@example.org'), ('b', 'y@example.org');
INSERT INTO debt VALUES ('a2', 20), ('b', 5);
INSERT INTO debt SELECT 'c' || i, i FROM generate_series(1, 2000) AS i;
CREATE INDEX ON debt (id);
ANALYZE debt;
SELECT FROM ontology_create('o');
SELECT FROM ontology_bind('o', 'mail', 'account');
SELECT FROM ontology_bind('o', 'owes', 'debt');
SELECT FROM ontology_add('o', $$
  [same_mail] X == Y :- mail(X, M), mail(Y, M).
  [moved] a3 == a1.
  [debtor] debtor(X) :- mail(X, _), owes(X, D), D > 10.
$$);
SELECT statement FROM ontology.rules WHERE ontology = 'o' AND label <> 'debtor' ORDER BY ordinal;
SELECT * FROM ontology_answer('o', '?(X) :- debtor(X).') ORDER BY 1;
SELECT * FROM ontology_answer('o', '?(D) :- owes($1, D).', '{a3}');
SELECT * FROM ontology_answer('o', '?(D) :- owes($1, D).', '{b}');
SELECT * FROM ontology_answer('o', '?(Y) :- mail(Y, _), Y != a3.');
SELECT ontology_ask('o', '? :- debtor(a3).'), ontology_ask('o', '? :- debtor(b).');
SELECT * FROM ontology_answer('o', '?(X) :- debtor(X). b == $1.', '{a1}', 'possible') ORDER BY 1;

-- A table that no == reads is still looked up, under each name.
SELECT line FROM ontology_explain('o', '?(D) :- owes(a3, D).', true) AS line WHERE line LIKE 'Source:%debt%';

SELECT predicate, facts FROM ontology_materialize('o', ARRAY['debtor']);
SELECT args FROM ontology_models('o') WHERE predicate = 'debtor' ORDER BY 1;
SELECT ontology_count_models('o');
SELECT * FROM ontology_facts('o', 'a3') ORDER BY 1;
SELECT * FROM ontology_why('o', 'owes(a3, 20)');
SELECT class, holds FROM ontology_classify('o') WHERE class IN ('datalog', 'safely_tainted') ORDER BY 1;

-- A view has every name, also one that is too long for the column.
SELECT ontology_create_view('o', 'owing', '?(X) :- owes(X, 5). b == a_longer_name.');
SELECT * FROM owing ORDER BY x COLLATE "C";
DROP VIEW owing;

-- It is no constraint, so it stays when they are skipped.
SET pg_ontology.check_consistency = off;
SELECT * FROM ontology_answer('o', '?(D) :- owes(a1, D).');
RESET pg_ontology.check_consistency;

-- These cannot merge names.
SELECT ontology_rewrite('o', '?(X) :- debtor(X).', 'datalog');
\set VERBOSITY sqlstate
SELECT ontology_rewrite('o', '?(X) :- debtor(X).', 'modeq');
SELECT ontology_rewrite('o', '?(X) :- debtor(X).', 'sql');
\set VERBOSITY default
SELECT ontology_contains('o', '?(X) :- mail(X, _).', '?(X) :- debtor(X).');
SET pg_ontology.evaluator = sql;
SELECT * FROM ontology_answer('o', '?(X) :- debtor(X).');
RESET pg_ontology.evaluator;

-- Two names of one thing satisfy `=`. Two numbers do not.
SELECT FROM ontology_add('o', '[one_owner] X = Y :- mail(X, M), mail(Y, M). [one_debt] D = E :- owes(X, D), owes(X, E).');
SELECT ontology_consistent('o');
INSERT INTO debt VALUES ('a3', 25);
SELECT * FROM ontology_answer('o', '?(X) :- debtor(X).');
SELECT label, witness FROM ontology_violations('o');
DROP TABLE account, debt CASCADE;
SELECT FROM ontology_drop('o');

-- Names merge through a blank node. A code that names a predicate is no value, so `is` and `has` stay apart.
CREATE TABLE triple (s text, p text, o text);
INSERT INTO triple VALUES ('a', 'same', '_:n'), ('_:n', 'same', 'b'), ('a', 'has', '_:m'), ('_:k', 'same', '_:m'),
                          ('_:k', 'is', 'c'), ('is', 'same', 'has');
SELECT FROM ontology_create('o');
SELECT FROM ontology_bind_by('o', 'triple', 'p', '{s,o}', nulls => 'labelled');
SELECT FROM ontology_add('o', 'X == Y :- same(X, Y).');
SELECT * FROM ontology_answer('o', '?(X, Z) :- has(X, Y), is(Y, Z).') ORDER BY 1;
SELECT * FROM ontology_facts('o', 'b') ORDER BY 2;

-- One group of n names has n² facts `same`, of which 2n - 1 are about one name.
TRUNCATE triple;
INSERT INTO triple SELECT 'n' || i, 'same', 'n' || i + 1 FROM generate_series(1, 4999) AS i;
SET pg_ontology.memory_limit = '32MB';
SELECT count(*), count(DISTINCT args) FROM ontology_facts('o', 'n7');
RESET pg_ontology.memory_limit;
DROP TABLE triple CASCADE;
SELECT FROM ontology_drop('o');
