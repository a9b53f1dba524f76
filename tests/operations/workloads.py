"""For each method, a call that would run far longer than any test waits."""

import time
from dataclasses import dataclass

from sessions import Session, literal, wait_until

# The ways to stop a call, and how its session learns of each.
STOPS = {"timeout": "57014", "terminate": "closed", "cancel": "57014"}


@dataclass(frozen=True)
class Workload:
    name: str
    call: str
    method: str = "auto"
    grows: bool = True  # quickly enough to reach a memory limit

    def settings(self) -> str:
        return f"""LOAD 'pg_ontology'; SET pg_ontology.method = {self.method};
                   SET pg_ontology.evaluator = engine; SET pg_ontology.search_limit = 2000000000"""

    def stop(self, how: str, delay: float, session: Session, watcher: Session) -> tuple[str, float]:
        """Stops the call after `delay` seconds. Returns how it ended, and how many seconds later."""
        if how == "timeout":
            session.run(f"SET statement_timeout = {int(delay * 1000)}")
        session.send(self.call)
        if how != "timeout":
            wait_until(lambda: watcher.run(f"SELECT state FROM pg_stat_activity WHERE pid = {session.pid}") != "idle")
        time.sleep(delay)
        start = time.monotonic()
        if how != "timeout":
            watcher.run(f"SELECT pg_{how}_backend({session.pid})")
        return session.receive()[0], time.monotonic() - start


def ask(text: str) -> str:
    return f"SELECT count(*) FROM ontology_answer('o', {literal(text)})"


def counter(bits: int) -> str:
    """Guarded rules under which each invented successor holds the next number: 2^bits kinds of bag."""
    rules = ["number(start). next(X, !Y), number(!Y) :- number(X). carry0(X) :- number(X)."]
    for i in range(bits):
        rules.append(f"""
            zero{i}(start).
            carry{i + 1}(X) :- carry{i}(X), one{i}(X).
            keep{i + 1}(X) :- zero{i}(X).
            one{i}(Y) :- next(X, Y), carry{i}(X), zero{i}(X).
            zero{i}(Y) :- next(X, Y), carry{i}(X), one{i}(X).""")
        if i > 0:
            rules.append(f"""
                keep{i + 1}(X) :- keep{i}(X).
                one{i}(Y) :- next(X, Y), keep{i}(X), one{i}(X).
                zero{i}(Y) :- next(X, Y), keep{i}(X), zero{i}(X).""")
    return "".join(rules)


SETUP = """
    CREATE TABLE edge AS
      SELECT i AS a, (i * factor + 1) % 20000 AS b FROM generate_series(0, 19999) AS i, unnest('{1,7,113}'::int[]) AS factor;
    CREATE VIEW endless AS SELECT generate_series(1, 2000000000) AS n;
    ANALYZE edge;
    SELECT ontology_bind('o', 'edge', 'edge'), ontology_bind('o', 'endless', 'endless')"""

CLOSURE = "reach(X, Y) :- edge(X, Y). reach(X, Z) :- reach(X, Y), edge(Y, Z). "

WORKLOADS = [
    Workload("scan", ask("?(N) :- endless(N).")),
    Workload("join", ask("?(A) :- edge(A, B), edge(C, D), edge(E, F), A < C, C < E, B > D, D > F, F > B."),
             grows=False),
    Workload("finite_chase", ask(CLOSURE + "route(X, Y, !R) :- reach(X, Y). ?(X, Y) :- route(X, Y, _)."), "chase"),
    Workload("endless_guarded", ask(counter(30) + "? :- carry30(X)."), "summaries"),
    Workload("shy", ask(CLOSURE + """up(X, Y, !P) :- reach(X, Y). up(X, P, !Q) :- up(X, _, P).
                                     ?(X, Y) :- up(X, Y, _)."""), "parsimonious"),
    Workload("bounds", ask(counter(30) + """later(X, Y) :- next(X, Y). later(X, Z) :- later(X, Y), later(Y, Z).
                                            ? :- later(X, Y), later(Y, X). ? :- carry30(X)."""), "bounds"),
    Workload("pieces", ask("node(X) :- edge(X, _). seed(!Y) :- node(_). "
                           + "".join(f"way{i}_{j}(Y) :- seed(Y). mark{i}(Y) :- way{i}_{j}(Y). "
                                     for i in range(12) for j in range(6))
                           + "? :- " + ", ".join(f"mark{i}(Y)" for i in range(12)) + "."), "rewriting"),
    Workload("grounding", ask("""node(X) :- edge(X, _). in(X, Y) or out(X, Y) :- node(X), node(Y).
                                 ?(X, Y) :- in(X, Y).""")),
    Workload("sat", ask("".join(f"pigeon({i}). hole({i})." for i in range(15)) + """pigeon(15).
        sits(P, H) :- pigeon(P), hole(H), not flies(P, H). flies(P, H) :- pigeon(P), hole(H), not sits(P, H).
        seated(P) :- sits(P, _). :- pigeon(P), not seated(P). :- sits(P, H), sits(Q, H), P < Q.
        ?(P) :- seated(P)."""), grows=False),
    Workload("game", ask(counter(30) + """red(X) :- number(X), not blue(X). blue(X) :- number(X), not red(X).
                                          ? :- carry30(X), red(X)."""), "game"),
    Workload("types", ask(counter(30) + "? :- carry30(X)."), "types"),
    Workload("cases", ask("".join(f"pigeon({i}). :- hole{i}(P), other(P, Q), hole{i}(Q)." for i in range(15))
                          + " or ".join(f"hole{i}(P)" for i in range(15)) + """ :- pigeon(P). pigeon(15).
        other(P, Q) :- pigeon(P), pigeon(Q), P < Q. ?(P) :- hole0(P)."""), "types", grows=False),
    Workload("paths", ask("?(X, Y) :- [(edge | ^edge)+](X, Y).")),
    Workload("minima", ask("""offer(X, Y, 1) :- edge(X, Y). offer(X, Z, C) :- far(X, Y, D), edge(Y, Z), C = D + 1.
                              far(X, Y, D) :- D = min(C) { offer(X, Y, C) }. ?(X, Y, D) :- far(X, Y, D).""")),
    Workload("thresholds", ask("""sways(X, Y) :- edge(X, Y). sways(X, Z) :- count(*) { sways(X, Y), edge(Y, Z) } >= 1.
                                  ?(X, Y) :- sways(X, Y).""")),
    Workload("ordered_groups", ask("""rank(X, N) :- edge(X, _), N = count(*) { rank(Y, _), Y < X }.
                                      ?(X, N) :- rank(X, N).""")),
    Workload("parser", "SELECT ontology_add('o', repeat('p(X,Y):-q(X,Z),r(Z,Y).', 700000))"),
]
