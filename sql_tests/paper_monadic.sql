-- The examples of Rudolph and Krötzsch, "Flag & Check: Data Access with Monadically Defined Queries".
\i sql_tests/include/paper.psql

-- Example 1: who vouches for an inn, directly or through others. Theorem 4: the same as a path.
CALL given($$
  road(home, inn1). road(inn1, inn2). road(inn2, port). road(port, inn3). road(inn3, isle).
  backed(inn1, ann). backed(inn2, ann). backed(ann, cy). backed(inn3, flo).
  backed(inn1, bo). backed(bo, ed). backed(inn2, di). backed(di, ed).
  haven(home).
  define chain(@From, @To) {
    seen(Y) :- backed(@From, Y).
    seen(Z) :- seen(Y), backed(Y, Z).
    hit :- seen(@To).
  }
$$);
SELECT certain('?(Y) :- chain(inn1, Y).');
SELECT ontology_contains('o', '?(X, Y) :- chain(X, Y).', '?(X, Y) :- [backed+](X, Y).');
SELECT ontology_contains('o', '?(X, Y) :- [backed+](X, Y).', '?(X, Y) :- chain(X, Y).');
-- Example 3 writes it with a star, which also matches the empty path.
SELECT ontology_contains('o', '?(X, Y) :- chain(X, Y).', '?(X, Y) :- [backed*](X, Y).');

-- Example 2: who backs every inn on some way from home to the port. Example 5 nests the chain in that, and Example 6
-- says the same without nesting.
CALL also($$
  define direct(@Who) {
    safe(X) :- backed(X, @Who).
    at(X) :- road(home, X).  at(Y) :- at(X), safe(X), road(X, Y).  hit :- at(port).
  }
  define nested(@Who) {
    safe(X) :- chain(X, @Who).
    at(X) :- road(home, X).  at(Y) :- at(X), safe(X), road(X, Y).  hit :- at(port).
  }
  define flat(@Who) {
    safe(X) :- backed(X, @Who).  safe(X) :- backed(X, Y), safe(Y).
    at(X) :- road(home, X).  at(Y) :- at(X), safe(X), road(X, Y).  hit :- at(port).
  }
$$);
SELECT certain('?(W) :- direct(W).'), certain('?(W) :- nested(W).'), certain('?(W) :- flat(W).');
-- Example 7 and Theorem 6. Example 8 says the query in second-order logic, which is not an output here.
SELECT rewritten('?(W) :- nested(W).', 'datalog');

-- Example 6, second part: a journey in stages, each with a backer of its own, which change at havens.
CALL also($$
  define stage(@Who, @From, @To) {
    safe(X) :- backed(X, @Who).  safe(X) :- backed(X, Y), safe(Y).
    at(X) :- road(@From, X).  at(Y) :- at(X), safe(X), road(X, Y).  hit :- at(@To).
  }
  define journey(@From, @To) {
    rest(@From).
    rest(Z) :- rest(Y), stage(W, Y, Z), haven(Z).
    hit :- rest(Y), stage(W, Y, @To).
  }
$$);
SELECT certain('?(Y) :- journey(home, Y).');
CALL also('haven(port).');
SELECT certain('?(Y) :- journey(home, Y).');

-- Theorem 11, on those definitions. The stated facts hold in every database that is compared.
SELECT ontology_contains('o', '?(W) :- nested(W).', '?(W) :- direct(W).');
SELECT ontology_contains('o', '?(W) :- direct(W).', '?(W) :- nested(W).');
SELECT ontology_contains('o', '?(W) :- nested(W).', '?(W) :- flat(W).');
SELECT ontology_contains('o', '?(W) :- flat(W).', '?(W) :- nested(W).');
SELECT ontology_contains('o', '?(X, Y) :- [road+](X, Y).', '?(X, Y) :- journey(X, Y).');
SELECT ontology_contains('o', '?(X, Y) :- stage(W, X, Y).', '?(X, Y) :- journey(X, Y).');
SELECT ontology_contains('o', '?(X, Y) :- journey(X, Y).', '?(X, Y) :- stage(W, X, Y).');
SELECT ontology_contains('o', '?(X, Y) :- journey(X, Y).', '?(X, Y) :- journey(X, Y).');

-- Theorem 13: the road goes on for ever from the isle, past havens that each have a new backer.
CALL also($$
  coast(isle).
  road(X, !Y), haven(!Y), coast(!Y), backed(X, !W) :- coast(X).
$$);
-- The isle is no haven, and nobody backs both it and the inn before it. So only a journey from there or from that inn gets by.
SELECT certain('?(X) :- journey(X, Z), road(isle, A), road(A, B), road(B, C), road(C, Z).');

-- Examples 3 and 4: a path with an inverse, and the definition that its automaton gives.
CALL given($$
  lake(garda). lake(tana). country(italy). country(peru).
  lies_in(garda, lombardy). includes(italy, lombardy). lies_in(tana, amhara).
  define within(@Part, @Whole) {
    up(@Part).
    up(Y) :- up(X), lies_in(X, Y).
    up(Y) :- up(X), includes(Y, X).
    hit :- up(@Whole).
  }
$$);
\set by_path '?(X, Y) :- lake(X), country(Y), [(lies_in | ^includes)*](X, Y).'
\set by_flags '?(X, Y) :- lake(X), country(Y), within(X, Y).'
SELECT certain(:'by_path'), certain(:'by_flags');
SELECT ontology_contains('o', :'by_path', :'by_flags'), ontology_contains('o', :'by_flags', :'by_path');

-- Examples 9 and 11: a song that is only sampled has a composer too, and a union of joins finds it.
CALL given($$
  composer(hit, kim). samples(hit, oldie).
  song(X) :- composer(X, Y).
  song(X), song(Y) :- samples(X, Y).
  composer(X, !Y) :- song(X).
$$);
SELECT certain('?(X) :- composer(X, _).');
SELECT rewritten('?(X) :- composer(X, _).', 'sql');

-- Example 10: the same in DL-Lite.
CALL given($$
  composer(hit, kim). samples(hit, oldie).
  composer some Thing SubClassOf Song.
  samples some Thing SubClassOf Song.
  inverse samples some Thing SubClassOf Song.
  Song SubClassOf composer some Thing.
$$, 'dl');
SELECT certain('?(X) :- composer(X, _).');

-- Section 7: sticky rules are first-order rewritable, and so have a MODEQ. These are neither shy nor guarded in any way.
CALL given($$
  singer(kim). fan(lee).
  idol(X, !Y), singer(!Y) :- singer(X).
  duet(X, Y) :- singer(X), singer(Y).
$$);
SELECT classes('sticky', 'shy', 'weakly_frontier_guarded');
\set duets '?(X) :- duet(X, Y), idol(X, Y), idol(Y, Z), duet(Z, Y).'
SELECT certain(:'duets'), rewritten(:'duets', 'datalog'), rewritten(:'duets', 'modeq'), rewritten(:'duets', 'sql');

-- Examples 12 and 13: transitivity has no first-order rewriting, but one in Datalog and one as a path. The path needs a
-- plus where the paper has a star, by which any one lock would match.
CALL given($$
  lock(upper). flows(upper, weir). flows(weir, lower).
  flows(X, Z) :- flows(X, Y), flows(Y, Z).
$$);
\set two_locks '? :- lock(X), flows(X, Y), lock(Y).'
SELECT certain(:'two_locks'), rewritten(:'two_locks', 'datalog'), rewritten(:'two_locks', 'modeq');
SELECT certain('? :- lock(X), [flows*](X, Y), lock(Y).');
CALL also('lock(lower).');
SELECT certain(:'two_locks'), rewritten(:'two_locks', 'datalog'), rewritten(:'two_locks', 'modeq');
-- Theorem 19: transitivity is rewritten above an endless chase. Only an infinite model has no cycle.
CALL also('flows(X, !Y), lock(!Y) :- lock(X).');
SELECT certain('?(X) :- flows(X, Y), flows(lower, Z), flows(Z, Y).'), certain('? :- flows(X, X).');

-- Examples 14 and 15: the recursion changes only the third argument, so it has a MODEQ (Theorems 15 and 16).
CALL given($$
  colt(mare, stallion, ajax). sister(ajax, bella). sister(bella, cora). brother(cora, duke). brother(duke, echo).
  brother(fury, gale).
  colt(M, S, Y) :- colt(M, S, X), brother(X, Y).
  filly(M, S, Y) :- colt(M, S, X), sister(X, Y).
  colt(M, S, Y) :- filly(M, S, X), brother(X, Y).
  filly(M, S, Y) :- filly(M, S, X), sister(X, Y).
$$);
SELECT classes('fully_oriented');
SELECT rewritten('?(M, S, X) :- colt(M, S, X).', 'modeq');
SELECT rewritten('?(X, Y) :- filly(M, S, X), filly(M, S, Y), sister(X, Y).', 'modeq');

-- Example 16: by their predicates each rule feeds the other, but an invented value never fires the first.
CALL given($$
  hen(dot). broody(dot).
  sits(X) :- hen(X), broody(X).
  hatches(X, !Y), hen(!Y) :- sits(X).
$$);
SELECT classes('weakly_acyclic', 'jointly_acyclic');
SELECT certain('?(X) :- hatches(X, Y), hen(Y).'), certain('? :- hatches(X, Y), sits(Y).');
