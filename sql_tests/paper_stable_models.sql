-- The examples of Gottlob, Hernich, Kupke and Lukasiewicz, "Stable Model Semantics for Guarded Existential Rules and
-- Description Logics: Decidability and Complexity". Models are counted by their facts over constants.
\i sql_tests/include/paper.psql

-- Example 1.2: an endless fence, each of whose posts is painted red or white at will.
CALL given($$
  post(gate).
  next(X, !Y) :- post(X).
  post(Y) :- next(X, Y).
  red(X) :- post(X), not white(X).
  white(X) :- post(X), not red(X).
$$);
SELECT classes('guarded', 'stratified', 'jointly_acyclic');
SELECT certain('? :- red(X), next(X, Y), next(Y, Z), red(Z).');
SELECT possible('? :- red(X), next(X, Y), red(Y).');
-- Theorem 3.17 allows a test that no atom covers. One model is all white, and in none does the fence fork.
SELECT certain('? :- red(X), red(Y), X != Y.');
SELECT certain('? :- red(X), red(Y), X != Y. ? :- white(X), white(Y), X != Y.');
SELECT possible('? :- red(X), next(X, Y), next(X, Z), Y != Z.');

-- Example 1.1: once the colours alternate, the gate's decides them all.
CALL also($$
  white(Y) :- next(X, Y), red(X).
  red(Y) :- next(X, Y), white(X).
$$);
SELECT ontology_count_models('o');
SELECT certain('? :- red(X), next(X, Y), next(Y, Z), red(Z).');
SELECT possible('? :- red(X), next(X, Y), red(Y).');
SELECT possible('? :- red(X), white(X).');
SELECT certain('? :- red(X), red(Y), X != Y, not next(X, Y), not next(Y, X).');
SELECT certain('? :- red(X), white(Y), not next(X, Y), not next(Y, X).');

-- Example 3.1, with a relation for the successor function. The paper lists a second model, which has `off` of the first
-- number. No rule derives that, so by the definition there is only one.
CALL given($$
  succ(zero, one). on(zero). on(one).
  succ(Y, !Z) :- succ(X, Y).
  off(Y) :- succ(X, Y), on(X), not off(X).
  on(Y) :- succ(X, Y), off(X), not on(X).
$$);
SELECT ontology_count_models('o');
SELECT certain('?(X) :- off(X).');
SELECT possible('? :- succ(one, X), on(X). ? :- succ(one, X), off(X).');

-- Examples 3.2 and 3.4: each twig ends in a bud or forks, so the models are the binary trees, finite or not.
CALL given($$
  twig(stem).
  bud(X) :- twig(X), not forks(X).
  forks(X) :- twig(X), not bud(X).
  fork(X, !L, !R) :- twig(X), forks(X).
  twig(L), twig(R) :- fork(X, L, R).
$$);
SELECT certain('? :- bud(X).');
SELECT certain('? :- fork(X, L, R).');
SELECT certain('? :- bud(stem). ? :- fork(stem, L, R).');
SELECT possible('? :- fork(stem, L, R), bud(L), fork(R, A, B), bud(A), bud(B).');
SELECT possible('? :- fork(X, Y, Y). ? :- bud(X), fork(X, L, R).');

-- Section 3.3: where there is no model the paper takes every query as true. Here the call fails.
CALL given('liar :- not liar.');
SELECT ontology_consistent('o');
SELECT certain('? :- liar.');

-- Example 3.8: two invented values differ, so nobody is his own rival.
CALL given('rival(!X, !Y).  torn :- rival(X, X).');
SELECT certain('? :- not torn.');

-- Example 3.11: an invented value is none of the constants.
CALL given($$
  guest(ida).
  guest(!X), late(!X).
  punctual(X) :- guest(X), not late(X).
$$);
SELECT certain('?(X) :- punctual(X).');

-- Example 3.12: the first statement invents its pair, although the second already satisfies it.
CALL given($$
  pays(!X, !Y).
  pays(!X, !X).
  same(X, X), same(Y, Y) :- pays(X, Y).
  trade :- pays(X, Y), not same(X, Y).
$$);
SELECT certain('? :- trade.');

-- Example 3.18: the one model is a line, which never returns.
CALL given('after(mon, tue).  after(Y, !Z) :- after(X, Y).');
SELECT certain('?(X) :- after(X, A), after(A, B), after(B, C).');
SELECT possible('? :- [after+](X, X).');

-- Example 3.19: one rule without a guard makes an endless clique. The rules are sticky, so queries are still decided.
CALL given($$
  town(rome).
  road(X, !Y) :- town(X).
  town(Y) :- road(X, Y).
  flight(X, Y) :- town(X), town(Y).
$$);
SELECT classes('weakly_frontier_guarded', 'sticky');
SELECT certain('?(X) :- road(X, Y), road(Y, Z), flight(Z, X), flight(Z, Z).');
SELECT certain('? :- flight(X, Y), road(X, Y), road(Y, X).');

-- Example 4.1: unless the second leg is closed, it is booked or a detour exists.
CALL given($$
  trip(ulm, linz, graz). booked(ulm, linz).
  booked(Y, Z) or detour(Y, Z, !U, !V) :- trip(X, Y, Z), booked(X, Y), not closed(Y, Z).
$$);
SELECT certain('? :- booked(linz, graz). ? :- detour(linz, graz, U, V).');
SELECT certain('? :- booked(linz, graz).'), certain('? :- detour(linz, graz, U, V).');
CALL also('closed(linz, graz).');
SELECT possible('? :- booked(linz, graz). ? :- detour(linz, graz, U, V).');

-- Examples 4.3, 4.8 and 4.11: a call that is not blocked is passed on to someone, who answers or is called in turn.
CALL given($$
  calls(ann, bob). calls(cy, di). blocked(cy).
  rings(Y) :- calls(X, Y), not blocked(X).
  passed(X, Y, !Z) :- calls(X, Y), rings(Y).
  answers(Z) or calls(Y, Z) :- passed(X, Y, Z).
  waits(X) :- passed(X, Y, Z), not answers(Z).
  last(X) :- passed(X, Y, Z), not calls(Y, Z).
$$);
SELECT classes('guarded', 'stratified');
SELECT certain('?(X) :- rings(X).'), possible('?(X) :- rings(X).');
-- The model of Example 4.11, which takes both disjuncts at the first step.
SELECT possible('? :- passed(ann, bob, U), answers(U), calls(bob, U), passed(bob, U, V), answers(V), not calls(U, V), last(bob).');
SELECT certain('?(X) :- last(X).'), possible('?(X) :- last(X).');
SELECT possible('?(X) :- waits(X), last(X).');

-- Example 4.9: `or` is inclusive, and models need not be minimal.
CALL given('leg(ulm, linz).  leg(Y, !Z) or rest(Y) :- leg(X, Y).');
SELECT certain('? :- rest(X).'), certain('? :- leg(linz, X).');
SELECT possible('? :- rest(linz), leg(linz, X), rest(X), leg(X, Y), not rest(Y).');
SELECT possible('? :- leg(X, Y), not rest(Y), not leg(Y, _).');

-- Example 4.15: two recursions through `not` take turns along a line.
CALL given($$
  next(t0, t1). tick(t0).
  next(Y, !Z) :- next(X, Y).
  tick(Y) :- next(X, Y), not tick(X).
  tock(Y) :- next(X, Y), not tock(X).
$$);
SELECT ontology_count_models('o');
SELECT certain('?(X) :- tock(X), next(X, Y), tick(Y), next(Y, Z), tock(Z).');
SELECT possible('? :- tick(X), tock(X). ? :- next(X, Y), not tick(X), not tock(X).');
-- Its translation by Theorem 4.14: guess among the facts that may hold, and fail unless the reduct derives just those.
CALL given($$
  may_next(t0, t1). may_tick(t0). got_next(t0, t1). got_tick(t0).
  fired(X, Y, !Z) :- may_next(X, Y).
  may_next(Y, Z) :- fired(X, Y, Z).
  may_tick(Y), may_tock(Y) :- may_next(X, Y).
  next(X, Y) or no_next(X, Y) :- may_next(X, Y).
  tick(X) or no_tick(X) :- may_tick(X).
  tock(X) or no_tock(X) :- may_tock(X).
  got_next(Y, Z) :- got_next(X, Y), fired(X, Y, Z).
  got_tick(Y) :- got_next(X, Y), not tick(X).
  got_tock(Y) :- got_next(X, Y), not tock(X).
  fail :- next(X, Y), no_next(X, Y).  fail :- next(X, Y), not got_next(X, Y).  fail :- got_next(X, Y), not next(X, Y).
  fail :- tick(X), no_tick(X).        fail :- tick(X), not got_tick(X).        fail :- got_tick(X), not tick(X).
  fail :- tock(X), no_tock(X).        fail :- tock(X), not got_tock(X).        fail :- got_tock(X), not tock(X).
$$);
SELECT classes('guarded', 'stratified');
SELECT possible('? :- not fail.');
SELECT certain('? :- fail. ? :- tock(t1), next(t1, Y), tick(Y), next(Y, Z), tock(Z).');
SELECT possible('? :- not fail, tick(X), tock(X).');

-- Example 4.16: a rule fires once for a match, so a lamp has one bulb and takes one colour from it.
CALL given($$
  lamp(desk).
  bulb(X, !Y) :- lamp(X).
  warm(Y) :- bulb(X, Y), not cold(Y).
  cold(Y) :- bulb(X, Y), not warm(Y).
  warm(X) :- bulb(X, Y), warm(Y).
  cold(X) :- bulb(X, Y), cold(Y).
$$);
SELECT ontology_count_models('o');
SELECT certain('? :- lamp(X), not warm(X). ? :- lamp(X), not cold(X).');
SELECT certain('? :- lamp(X), not warm(X).');

-- Section 4.1 lets a disjunct be a conjunction, and the proof of Theorem 7.10 has such a rule.
CALL given($$
  junction(start).
  (left(X, !Y), junction(!Y)) or (right(X, !Z), junction(!Z)) :- junction(X).
$$);
SELECT certain('? :- [(left | right) / (left | right)](start, X), junction(X).');
SELECT certain('? :- left(X, Y).'), possible('? :- left(X, Y), right(X, Z).');
SELECT possible('? :- left(X, Y), not junction(Y). ? :- left(X, Y), right(X, Y).');

-- Example 6.1: constraints keep classes and relations apart, and give a relation its domain and range.
CALL given($$
  firm(acme). person(ann). employs(acme, ann). owns(ann, acme).
  [classes]   :- firm(X), person(X).
  [outsider]  :- person(X), employs(X, Y).
  [domain]    :- employs(X, Y), not firm(X).
  [range]     :- employs(X, Y), not person(Y).
  [relations] :- employs(X, Y), owns(X, Y).
$$);
SELECT ontology_consistent('o');
CALL also('employs(ann, acme).');
SELECT string_agg(label, ' ' ORDER BY label) FROM ontology_violations('o');

-- Example 6.10: without the key, Ann has an invented mentor who is no member.
CALL given($$
  member(ann). mentor(ann, ann).
  mentor(X, !Y) :- member(X).
  coached(X) :- mentor(X, Y), not member(Y).
$$);
SELECT certain('? :- member(X), not coached(X).');
-- The key would change what `not` sees. It is not strongly non-conflicting (Example 6.12), and the call is refused.
CALL also('Y = Z :- mentor(X, Y), mentor(X, Z).');
SELECT classes('guarded', 'strongly_non_conflicting');
SELECT certain('? :- member(X), not coached(X).');
-- Example 6.12 says that a key on the other argument mends this. By Definition 6.11 it does not, and the merge remains.
CALL also('X = Y :- mentor(X, Z), mentor(Y, Z).');
SELECT classes('strongly_non_conflicting');

-- Theorem 6.14 and Corollary 6.15: a strongly non-conflicting key beside a choice, on an endless chase.
CALL given($$
  clerk(ann). clerk(bob). boss(bob, cy).
  boss(X, !Y) :- clerk(X).
  deputy(X, !Y), clerk(!Y) :- clerk(X).
  Y = Z :- boss(X, Y), boss(X, Z).
  early(X) :- boss(X, Y), not late(X).
  late(X) :- boss(X, Y), not early(X).
  :- deputy(X, Y), not early(X), not early(Y).
$$);
SELECT classes('guarded', 'strongly_non_conflicting');
SELECT certain('? :- boss(X, Y), not late(X).'), certain('? :- boss(X, Y), not early(X).');
CALL also('boss(bob, di).');
SELECT ontology_consistent('o');

-- Example 7.7: Example 1.1 in ELHI. A further axiom colours the one post that follows no other.
CALL given($$
  Post(gate).
  Post and not White SubClassOf Red.
  Post and not Red SubClassOf White.
  Post and White SubClassOf next some (Red and Post).
  Post and Red SubClassOf next some (White and Post).
  next SubPropertyOf inverse follows.
$$, 'dl');
SELECT ontology_count_models('o');
SELECT certain('? :- Red(X), next(X, Y), next(Y, Z), Red(Z).'), certain('?(X) :- Red(X).');
CALL also('Post and not follows some Thing SubClassOf Red.', 'dl');
SELECT ontology_count_models('o'), certain('?(X) :- Red(X).');

-- Example 7.8: a villa has a stove or a boiler, and is warm either way. The well-founded model would not say so.
CALL given($$
  Villa(elms).
  Villa SubClassOf House.
  Villa and not stove some Thing SubClassOf boiler some Thing.
  Villa and not boiler some Thing SubClassOf stove some Thing.
  stove SubPropertyOf heating.
  boiler SubPropertyOf heating.
  heating some Thing SubClassOf Warm.
$$, 'dl');
SELECT certain('?(X) :- House(X), Warm(X), heating(X, _).');
SELECT certain('?(X) :- stove(X, _).'), possible('?(X) :- stove(X, _).');

-- Example 7.9: a functional role. One boat is a barge and the other is seen under tow, so neither has to be a tug.
CALL given($$
  Boat(ada). Boat(bea). Barge(ada). towedBy(bea, cleo).
  Functional towedBy.
  Boat and not Tug SubClassOf towedBy some Thing.
  Boat and not towedBy some Thing SubClassOf Tug.
  Barge SubClassOf towedBy some Thing.
$$, 'dl');
SELECT classes('guarded', 'strongly_non_conflicting');
SELECT certain('? :- Boat(X), Tug(X).'), possible('? :- Boat(X), Tug(X).');
SELECT certain('?(X) :- towedBy(X, _).');

-- Appendix B.1.1, whose rules Examples B.7 to B.14 take apart. Ann wins, or Bob, or both, and Ann is never a fluke.
CALL given($$
  seeded(ann). plays(ann, bob).
  coach(X, !C) :- seeded(X).
  champion(X) :- coach(X, C), beats(X, X).
  game(X, Y, !G) :- plays(X, Y).
  beats(X, Y) or beats(Y, X) :- game(X, Y, G).
  beats(X, X) :- game(X, Y, G), seeded(X), beats(X, Y).
  champion(X) :- plays(X, Y), beats(X, Y), not beats(Y, X).
  cup(X, !C) :- champion(X).
  fluke(X) :- cup(X, C), not beats(X, X).
$$);
SELECT ontology_count_models('o');
SELECT possible('? :- fluke(ann).');
SELECT possible('? :- cup(ann, C), beats(ann, ann), beats(ann, bob), not beats(bob, ann).');
SELECT certain('? :- champion(ann).');

-- Example C.1: one equality fills in an invented value, and that lets another equate two constants.
CALL given($$
  letter(ann, bob).
  delivered(X, Y, !Z) :- letter(X, Y).
  Y = Z :- delivered(X, Y, Z).
$$);
SELECT certain('?(X, Y, Z) :- delivered(X, Y, Z).');
CALL also('[own] X = Y :- letter(X, Y), delivered(Z, Y, Y).');
SELECT label, witness[1] FROM ontology_violations('o');
