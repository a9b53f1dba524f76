-- The examples of Gottlob, Rudolph and Šimkus, "Expressiveness of Guarded Existential Rule Languages".
\i sql_tests/include/paper.psql

-- Examples 1 and 2: a film's first tag is its genre. That is a classic one if the film quotes a classic with which it
-- shares an actor. Bo plays only in the remake, whose genre is an invented value.
\set films 'film(original). film(remake). quoted_in(original, remake). genre(original, noir). classic(noir).'
\set casts 'cast(original, al). cast(remake, al). cast(remake, bo). film(other). cast(other, cy).'
\set tags 'tags(F, !A, !B) :- film(F).  genre(F, A) :- tags(F, A, B).'
CALL given(:'films' || :'casts' || :'tags' || $$
  classic(G) :- genre(F, G), cast(F, A), cast(E, A), genre(E, H), classic(H), quoted_in(E, F).
  star(A) :- cast(F, A), genre(F, G), classic(G).
$$);
SELECT classes('guarded', 'frontier_guarded');
SELECT certain('?(A) :- star(A).');
-- Theorems 1 and 3, and Section 7 for a conjunctive query.
SELECT rewritten('?(A) :- star(A).', 'datalog');
SELECT rewritten('?(F) :- tags(F, G, _), classic(G).', 'datalog');

-- Examples 4 and 6: the last two rules, each split in two, with the tags as a guard.
CALL given(:'films' || :'casts' || :'tags' || $$
  homage(F) :- cast(F, A), cast(E, A), genre(E, H), classic(H), quoted_in(E, F).
  classic(G) :- tags(F, G, _), genre(F, G), homage(F).
  acclaimed(F) :- tags(F, G, _), genre(F, G), classic(G).
  star(A) :- cast(F, A), acclaimed(F).
$$);
SELECT certain('?(A) :- star(A).');

-- Section 3: transitivity has no guard for its frontier, but is nearly guarded while it meets only constants.
CALL given($$
  feeds(inn, danube). feeds(danube, sea).
  feeds(X, Z) :- feeds(X, Y), feeds(Y, Z).
  spring(X, !S) :- feeds(X, Y).
$$);
SELECT classes('frontier_guarded', 'nearly_guarded');
-- Proposition 6.
SELECT rewritten('?(X) :- spring(X, _), feeds(X, sea).', 'datalog');

-- Example 3: a round of four steps folds onto a tree of invented values. A triangle has no such round.
CALL given($$
  hall(lobby). door(red, green). door(green, blue). door(blue, red).
  door(X, !Y), door(!Y, X), hall(!Y) :- hall(X).
  tour(B) :- door(A, B), door(B, C), door(C, D), door(D, E), door(E, B).
$$);
SELECT classes('guarded', 'frontier_guarded');
SELECT certain('?(X) :- tour(X).'), rewritten('?(X) :- tour(X).', 'datalog');

-- Example 5: the frontier lies on the round, and invented values close it.
CALL given($$
  door(lobby, bar). door(bar, yard). tunnel(bar, lobby).
  door(X, !U), door(!U, !V), door(!V, Y) :- tunnel(X, Y).
  tour(A, B) :- door(A, B), door(B, C), door(C, D), door(D, A), door(D, E).
$$);
SELECT certain('?(X, Y) :- tour(X, Y).'), rewritten('?(X, Y) :- tour(X, Y).', 'datalog');

-- Example 7: a proof goes two invented values deep and comes back. Saturation leaves one rule without them.
CALL given($$
  shop(kiosk). shop(stall). open(kiosk). open(park).
  keeper(X, !Y) :- shop(X).
  pays(Y, Y) :- keeper(X, Y).
  receipt(X, Y, !Z) :- pays(X, Y).
  own_boss(X) :- receipt(X, X, Z).
  independent(X) :- open(X), keeper(X, Y), own_boss(Y).
$$);
SELECT classes('guarded');
SELECT certain('?(X) :- independent(X).'), rewritten('?(X) :- independent(X).', 'datalog');
SELECT ontology_contains('o', '?(X) :- independent(X).', '?(X) :- shop(X), open(X).');
SELECT ontology_contains('o', '?(X) :- independent(X).', '?(X) :- shop(X).');

-- The proof of Theorem 5: each invented value is a queue, made by adding a guest to a shorter one. The fair queues, with
-- every guest once, are the linear orders. They tell whether the number of guests is even, which Datalog cannot.
CALL given($$
  guest(ann). guest(bob).
  first(X, !Q), newest(X, !Q) :- guest(X).
  joins(X, Y, Q, !R), behind(X, Y, !R), newest(Y, !R) :- newest(X, Q), guest(Y).
  in(X, Q) :- newest(X, Q).
  in(Z, R) :- joins(X, Y, Q, R), in(Z, Q).
  first(Z, R) :- joins(X, Y, Q, R), first(Z, Q).
  behind(V, W, R) :- joins(X, Y, Q, R), behind(V, W, Q).
  before(X, Y, Q) :- behind(X, Y, Q).
  before(X, Z, Q) :- before(X, Y, Q), before(Y, Z, Q).
  repeats(Q) :- before(X, X, Q).
  omits(Q) :- in(Y, Q), guest(X), not in(X, Q).
  fair(Q) :- in(X, Q), not repeats(Q), not omits(Q).
  last(X, Q) :- newest(X, Q), fair(Q).

  odd(X, Q) :- first(X, Q).
  even(Y, Q) :- odd(X, Q), behind(X, Y, Q).
  odd(Y, Q) :- even(X, Q), behind(X, Y, Q).
$$);
SELECT classes('weakly_guarded', 'stratified', 'nearly_frontier_guarded');
SELECT certain('? :- last(X, Q), even(X, Q).');
CALL also('guest(cy).');
SELECT certain('? :- last(X, Q), even(X, Q).');
SELECT certain('?(X, Y, Z) :- first(X, Q), behind(X, Y, Q), behind(Y, Z, Q), last(Z, Q).');
