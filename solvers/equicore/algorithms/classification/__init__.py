"""Which agents and teams the best matchings use, from just one of them.

Problem
    Call an agent or a team *essential* if every best matching uses it, *viable* if some do, and *subpar* if none
    does. Find each one's role, and the components: the sets of gains that can move only together.

Definitions
    margin      An agent's least gain for a unit. A deal pays the two margins, unless it stands at its limit.
    floor       The least that a gain may be. It is 0, unless a minimum obliges its agent to trade at a loss.
    node        An agent's margin; a deal at its limit; or *ground*, which stands for all that cannot move.
    arc         A bound that the base gains meet exactly. A tight team below its limit is an arc from its left agent
                to its right one, and back too if it trades. On the left, a gain at its floor is an arc to ground,
                an unsold lot one from ground, and a deal at its limit that pays just the margin one to that agent.
                On the right, those three are reversed.
    component   A strongly connected set of nodes. All but ground's are *fundamental*.
    full pair   A deal that every best matching fills to its limit. It has a price of its own.

Invariant
    With no floor under the agents who trade just their minimums, the cycles of this graph are exactly the ways to
    turn one best matching into another. So a team below its limit is in some best matching when it is tight and lies
    within one component. A deal at its limit is full unless it pays both margins and lies in one component with them.
    With all the floors in place, ground's component holds the gains that are fixed.

Running time
    Linear in the agents and teams. The paper instead solves one matching for each team. Only where both agents
    of a trade have several lots, and it lies on a cycle of ties, does its role take a flow of its own (`rerouting`).
    That is a short search, unless the trade is forced by a cut with many agents on both sides.

References
    V. V. Vazirani, "Fair Core Imputations for the Assignment Game", arXiv 2402.11437. R. E. Tarjan, "Depth-first
    search and linear graph algorithms", 1972.
"""
