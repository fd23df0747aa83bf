"""Markets with limits on pairs, or minimums: their best matching, and their stable splits as the engine's graph.

Problem
    As in `transport`, but a team trades at most its limit and an agent at least its minimum. Each deal then splits
    its weight by itself, which is Sotomayor's multiple-partners game.

Definitions
    margin      An agent's least gain; at most 0 if it has a lot to spare. It is negative only at a minimum.
    full pair   One whose limit every best matching fills. It is a component of its own, tied to its two agents by
                left gain ≥ left margin and right gain ≥ right margin. Any other deal pays the two margins.
    passive     An agent whose lots all lie in full pairs. It passes pushes on, but its margin is no gain.
    floor       The least that a gain may be: the smaller of 0 and its leximin value.
    short       Of an agent in the simplex: below its minimum, at a price of the cap for each lot.

Method
    The network simplex of `transport`, with upper bounds on arcs. A minimum bounds the agent's arc for unsold lots.
    While someone is short under a cap far above the weights, those with the lowest potentials are tried as a set
    whose minimums cannot be met. They are one, at the latest, once no chain of weights comes near the cap.
    Floors take one leximin sweep, and only if some potential is negative.

Invariant
    The tree is strongly feasible: some flow can go from any node to the root. Every constraint on a stable split is
    a difference of two shifts, so the engine runs as it does on a core.

Running time
    As for `transport` and the engine, with one more component and two more arcs for each full pair. The sizes of
    limits and minimums do not count.

References
    M. Sotomayor, "The multiple partners game", 1992. R. K. Ahuja, T. L. Magnanti and J. B. Orlin, "Network Flows",
    1993, chapter 11.
"""
