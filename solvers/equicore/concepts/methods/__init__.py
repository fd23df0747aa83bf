"""The algorithms behind the concepts that sweeps alone cannot reach. They see the game only as `market.core`.

The nucleolus (`balancing`, `parametric`)
    Problem     Make the sorted list of the coalitions' excesses as large as it can be. Only single agents and
                teams count, so each excess is that of an arc among the components and a *ground* node.
    Invariant   Every arc's excess is at least a rising level, and arcs on a cycle at that level stay there.
    Time        O(km log k) operations on exact integers to find a cycle of least mean, for k components and m
                arcs. The tree of shortest paths is kept from one cycle to the next.
    Reference   N. E. Young, R. E. Tarjan and J. B. Orlin, "Faster parametric shortest path and minimum-balance
                algorithms", 1991.

Nash welfare (`newton`, `quadratic`)
    Problem     Make the sum of the logarithms of the essential profits as large as it can be.
    Invariant   Shifts are exact, every essential profit stays positive, and each step is damped until it gains.
    Time        At most 200 Newton steps, each a sparse quadratic program.
    Reference   S. Boyd and L. Vandenberghe, "Convex Optimization", 2004, section 9.5.
"""
