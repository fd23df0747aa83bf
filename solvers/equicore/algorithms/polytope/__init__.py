"""The core as a polytope in the components' shifts, for concepts that sweeps alone cannot reach.

Problem
    List the inequalities that bound the core, as few as will do, and move a point that nearly satisfies them
    to one that satisfies them exactly.

Definitions
    box         lowest ≤ shift ≤ highest, for each component. Its two corners are the core's extremes.
    arc         A team between two components: slack + shift[tail] − shift[head] ≥ 0.

Invariant
    The core is the box cut by the arcs. A team with a fixed agent is already in the box, and an arc that no
    point of the box violates is left out. The arcs' slacks are at least 0, as shifts of 0 are in the core.

Running time
    Two sweeps for the box, and a pass over the teams for each search for arcs. Moving a point runs Dijkstra's
    algorithm from each component, but only as far as a limit changes.

References
    R. Dechter, I. Meiri and J. Pearl, "Temporal constraint networks", 1991, on fixing the variables of a system
    of differences one by one.
"""
