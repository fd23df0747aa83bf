"""Which agents and teams the best matchings use, from just one of them.

Problem
    Call an agent or a team *essential* if every best matching uses it, *viable* if some do, and *subpar* if none
    does. Find each one's role, and the groups of agents whose profits can move only together.

Definitions
    node        An agent; or *ground*, which stands for every unsold lot.
    arc         A tight team, from its left agent to its right one, and back too if it trades. A base profit of 0
                is an arc to ground for a left agent and from ground for a right one, and an unsold lot the reverse.
    component   A strongly connected set of nodes. All but ground's are *fundamental*.

Invariant
    The cycles of this graph are exactly the ways to turn one best matching into another. So a team is in some
    best matching when it is tight and lies within one component, and ground's component has fixed profits.

Running time
    Linear in the agents and teams. The paper instead solves one matching for each team. Only where both agents
    of a trade have several lots, and it lies on a cycle of ties, does its role take a flow of its own (`rerouting`).
    That is a short search, unless the trade is forced by a cut with many agents on both sides.

References
    V. V. Vazirani, "Fair Core Imputations for the Assignment Game", arXiv 2402.11437. R. E. Tarjan, "Depth-first
    search and linear graph algorithms", 1972.
"""
