"""The clock-driven primal-dual engine: moves a core imputation to the one that a sweep asks for.

Problem
    Given the fundamental components and an imputation in the core, raise the least profits as far as they go,
    or lower the greatest, or favour one side, without ever leaving the core.

Definitions
    profit      An agent's margin, which is its least gain for a unit; or one side's gain in a full pair.
    component   A fundamental component. It has one degree of freedom, its *shift*: its left profits are the
                base profits plus the shift, and its right profits those minus it. It is *passive* if no lot earns
                them, as when all of an agent's lots lie in full pairs.
    direction   +1 (clockwise: left gains) or −1. A *directed component* is a component together with a direction.
    arc         A bound between two components: slack + shift[tail] − shift[head] ≥ 0. Each subpar team is one,
                and each full pair has two, which keep its gains at or above its agents' margins.
    push        A bound that moves with the clock and drives a component in one direction. A sweep that lifts or
                lowers does not push a passive one, which moves only when it is dragged.
    wall        A fixed bound: a floor or ceiling on profits, or an arc whose other end is fixed. A profit's own
                floor is 0, or its loss under leximin if a minimum forces one.
    time        The clock Ω, negated when it falls, so that time always rises.
    tree        A root that its push has caught, with the components that it drags along tight arcs.

Invariant
    At every time, each arc has a slack of at least 0, and each component that has not settled satisfies
    time + push ≤ direction × shift ≤ wall in both directions. So every state is in the core. With whole weights,
    two moving things meet only at multiples of 1/2, so the engine works on an even scale, in integers.

Running time
    With k components and m arcs, each stop settles at least one component, and a component joins at most one
    tree between two of its stops. That bounds a sweep by O(k²) events and O(km log k) steps. Most markets take a
    few events for each component; `untraced` has the way round those that do not.

References
    V. V. Vazirani, "Fair Core Imputations for the Assignment Game", arXiv 2402.11437. The manual's page on the
    architecture lists where the engine departs from it.
"""

# Streams resume by running again, on any server. Raise this whenever a request's events change.
EVENTS_VERSION = "5"
