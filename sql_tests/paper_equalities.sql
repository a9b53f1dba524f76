-- The examples of Bellomarini, Benedetto, Brandetti and Sallinger, "Technical Appendix", on harmless
-- equality-generating dependencies.
\i sql_tests/include/paper.psql

-- The proof of Theorem 3.3: a merge fires a rule, so the equality is not harmless. The chase ends on this data.
CALL given($$
  owes(ann, bob).
  payer(X, !Z) :- owes(X, Y).
  X = Z :- owes(X, Y), payer(X, Z).
  owes(X, X) :- payer(X, X).
$$);
SELECT classes('safely_tainted');
SELECT certain('?(Y) :- owes(ann, Y).');

-- Example 4.1: only the merge puts Ann and Cy on one team, and a rule joins on the team.
CALL given($$
  player(ann). player(bob). player(cy). passes(ann, bob). passes(bob, cy).
  team(X, !T) :- player(X).
  team(X, !T), team(Y, !T) :- passes(X, Y).
  mates(X, Y) :- team(X, T), team(Y, T).
$$);
SELECT certain('?(Y) :- mates(ann, Y).');
CALL also('T = U :- team(X, T), team(X, U).');
SELECT classes('safely_tainted');
SELECT certain('?(Y) :- mates(ann, Y).');

-- Example 4.2: a row is split in two, and a key puts it together again.
CALL given($$
  box(1, 1, 1).
  half(L, W, !G) :- box(L, W, H).
  half(L, !V, H) :- box(L, W, H).
  W = V, H = G :- half(L, W, H), half(L, V, G).
  whole(L, W, H) :- half(L, W, H).
$$);
SELECT classes('safely_tainted'), certain('?(L, W, H) :- whole(L, W, H).');
-- This rule adds nothing, so the equality stays harmless. The test of Theorem 3.5 cannot see that.
CALL also('whole(L, L, L) :- half(L, L, L).');
SELECT classes('safely_tainted'), certain('?(L, W, H) :- whole(L, W, H).');
CALL also('box(1, 2, 1).');
SELECT ontology_consistent('o');

-- Definition 3.4 follows taint from position to position, and would pass these rules. But the merged value stands in a
-- second head atom too, where a rule joins on it.
CALL given($$
  rented(flat). insured(flat).
  owner(X, !O), landlord(!O) :- rented(X).
  owner(X, !O), client(!O) :- insured(X).
  O = P :- owner(X, O), owner(X, P).
  offer :- landlord(O), client(O).
$$);
SELECT classes('safely_tainted'), certain('? :- offer.');

-- Theorem 3.6 keeps one of each set of isomorphic facts. Here that would leave a line of two steps.
CALL given('layer(top).  under(X, !Y), layer(!Y) :- layer(X).');
SELECT classes('warded');
SELECT certain('?(X) :- under(X, A), under(A, B), under(B, C), under(C, D).');

-- Example 16.1: the equalities are harmless but not separable, since they change an answer (Theorem 3.15).
CALL given($$
  folder(mail). folder(news). folder(logs). beside(mail, news).
  in(X, !P), folder(!P) :- folder(X).
$$);
SELECT certain('?(X) :- in(mail, P), in(X, P).');
CALL also($$
  P = Q :- in(X, P), in(X, Q).
  P = Q :- folder(X), folder(Y), beside(X, Y), in(X, P), in(Y, Q).
$$);
SELECT certain('?(X) :- in(mail, P), in(X, P).');
SELECT certain('?(X) :- in(mail, P), in(P, G), in(X, Q), in(Q, G).');
SELECT certain('? :- in(X, Y), in(Y, X).');

-- Example 17.1: strongly connected components. One ferry makes the two groups of islands one.
CALL given($$
  ferry(aran, bute). ferry(bute, aran). ferry(bute, coll). ferry(coll, eigg). ferry(eigg, coll).
  group(X, !G), group(Y, !H) :- ferry(X, Y).
  reaches(X, Y) :- ferry(X, Y).
  reaches(X, Z) :- reaches(X, Y), ferry(Y, Z).
  G = H :- reaches(X, Y), reaches(Y, X), group(X, G), group(Y, H).
$$);
SELECT classes('warded', 'safely_tainted');
SELECT certain('? :- group(X, G), group(Y, H), G != H.');
SELECT certain('?(X, Y) :- group(X, G), group(Y, G), X < Y.');
CALL also('ferry(eigg, aran).');
SELECT certain('? :- group(X, G), group(Y, H), G != H.');

-- Example 17.2: adverts of one dealer are for one car if they share a title or a plate, and partners are one firm.
-- The paper calls such rules warded, but the third takes invented values from two atoms.
CALL given($$
  dealer(ann). dealer(bob). dealer(cy). partners(ann, bob).
  advert(a1, coupe, p1, ann). advert(a2, coupe, p2, ann). advert(a3, bargain, p2, ann).
  advert(b1, coupe, p1, bob). advert(c1, van, p3, cy).
  firm(D, !F) :- dealer(D).
  car(!C, A, Title, Plate, D) :- advert(A, Title, Plate, D).
  stock(D, C, F) :- car(C, _, _, _, D), firm(D, F).
  F = G :- firm(D, F), partners(D, E), firm(E, G).
  C = K :- car(C, _, Title, _, D), car(K, _, Title, _, D).
  C = K :- car(C, _, _, Plate, D), car(K, _, _, Plate, D).
$$);
SELECT classes('warded', 'weakly_acyclic', 'safely_tainted');
SELECT certain('?(A, B) :- car(C, A, _, _, _), car(C, B, _, _, _), A < B.');
SELECT certain('?(A) :- car(C, b1, _, _, _), stock(_, C, F), stock(_, K, F), car(K, A, _, _, _).');

-- Example 17.3: three masts place a tagged deer, and photos from three kinds of hide are grouped by scene and by track.
-- A sum stands for the triangulation.
CALL given($$
  north(1, doe, 1). east(1, doe, 2). west(1, doe, 7).
  north(2, doe, 5). east(2, doe, 6). west(2, doe, 9).
  north(3, doe, 9). east(3, doe, 9). west(3, doe, 12).
  hide(oak, 10). hide(elm, 10). hide(ash, 20). hide(yew, 30). trail(oak, ash).
  still(1, oak, p1). film(1, elm, p2). night(2, ash, p3). still(3, yew, p4). still(2, oak, p5).

  ranges(D, T, A, B, C) :- north(T, D, A), east(T, D, B), west(T, D, C).
  at(D, T, Spot) :- ranges(D, T, A, B, C), Spot = A + B + C.
  photo(!Scene, T, H, P, Spot) :- still(T, H, P), hide(H, Spot).
  photo(!Scene, T, H, P, Spot) :- film(T, H, P), hide(H, Spot).
  photo(!Scene, T, H, P, Spot) :- night(T, H, P), hide(H, Spot).
  seen(D, H, Spot, T, !Track, P) :- photo(_, T, H, P, Spot), at(D, T, Spot).
  X = Y :- photo(X, T, H, _, Spot), photo(Y, T, I, _, Spot), H != I.
  X = Y :- seen(D, H, Spot, T, X, _), seen(D, I, Spot, T, Y, _), H != I.
  X = Y :- seen(D, H, S, T, X, _), seen(D, I, R, U, Y, _), trail(H, I), H != I, S != R, U > T.
$$);
SELECT classes('warded', 'safely_tainted');
SELECT certain('?(D, Spot, P, Q) :- seen(D, _, Spot, _, X, P), seen(D, _, Spot, _, X, Q), P < Q.');
SELECT certain('?(P, Q) :- photo(X, _, _, P, _), photo(X, _, _, Q, _), P < Q.');
SELECT certain('?(D, S, R, P, Q) :- seen(D, H, S, T, X, P), seen(D, I, R, U, X, Q), trail(H, I), S != R, U > T.');
SELECT certain('?(P) :- seen(doe, _, _, _, X, p2), seen(doe, _, _, _, X, P).');
