-- The examples of Leone, Manna, Terracina and Veltri, "Efficiently Computable Datalog∃ Programs".
\i sql_tests/include/paper.psql

-- Examples 2.1 and 2.2: Ida's teacher has a teacher, once the rule of the introduction makes teachers pupils.
CALL given('pupil(ida).  teacher(X, !Y) :- pupil(X).');
SELECT certain('? :- teacher(ida, X).'), certain('? :- teacher(ida, X), teacher(X, Y).');
CALL also('pupil(Y) :- teacher(X, Y).');
SELECT classes('shy', 'weakly_acyclic');
SELECT certain('? :- teacher(ida, X), teacher(X, Y).');

-- Example 4.3: no join is on an invented value, but two atoms bring values of one `!` variable to a head.
CALL given($$
  dancer(ann). knows(ann, bob).
  partner(X, !Y) :- dancer(X).
  [meet] introduces(X, Y, Z) :- partner(X, Y), knows(X, Z).
  knows(X, Y) :- introduces(X, Y, Z).
  partner(Y, X) :- partner(X, Y).
$$);
SELECT holds, reason ~ '\[meet\]' FROM ontology_classify('o') WHERE class = 'shy';
-- A parsimonious chase would take knows(ann, bob) for a copy of the fact that this needs.
SELECT certain('?(X) :- introduces(X, Y, Y), partner(Y, X).');

-- Example 4.12: the first query needs the chase to be resumed twice (Lemma 4.10).
CALL given($$
  fits(master, gate). opens(spare, shed).
  key(!K) :- opens(X, Y).
  opens(K, !L) :- key(K).
  fits(K, L) :- key(K), fits(X, L).
  fits(K, M) :- fits(K, L), opens(X, M).
$$);
SELECT classes('shy', 'weakly_frontier_guarded');
SELECT certain('? :- fits(K, L), opens(K, L).');
SELECT certain('?(K, L) :- fits(K, L).');
-- No key is a lock, and each invented lock has one key that opens it.
SELECT certain('? :- fits(X, X). ? :- opens(X, Y), opens(Y, Z).');
SELECT certain('? :- key(K), opens(K, L), opens(spare, L).');

-- Example 6.1: each `!` variable is a function of its own, of the values that the rule matched.
CALL given($$
  sale(ann, bob). sale(ann, cy).
  deal(S, !Price, B, !Day) :- sale(S, B).
$$);
SELECT certain('?(B, C) :- deal(_, P, B, _), deal(_, P, C, _).');
SELECT certain('? :- deal(_, X, _, _), deal(_, _, _, X).');

-- Example 7.1: a subclass and a transitive role are shy.
CALL given($$
  Porter(ed). unitOf(lodge, estates). unitOf(estates, college).
  Porter SubClassOf Staff.
  Transitive unitOf.
$$, 'dl');
SELECT classes('shy', 'datalog');
SELECT certain('?(X) :- Staff(X).'), certain('?(X) :- unitOf(lodge, X).');

-- Theorem 8.1: the product of two endless classes has no bounded treewidth. It is shy while they share no invented value.
CALL given($$
  hare(hazel). snail(sid).
  sire(X, !Y), hare(!Y) :- hare(X).
  dam(X, !Y), snail(!Y) :- snail(X).
  outruns(X, Y) :- hare(X), snail(Y).
$$);
SELECT classes('shy', 'weakly_frontier_guarded');
SELECT certain('?(X, Y) :- sire(X, A), sire(A, B), dam(Y, C), outruns(B, C), outruns(A, C).');
SELECT certain('? :- outruns(X, Y), outruns(Y, Z).');
CALL also('snail(X) :- hare(X).');
SELECT classes('shy');
