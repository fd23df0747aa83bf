"""The libraries that users run today for the matching alone.

Each peer takes the weights and returns a function to time. Converting the weights to the peer's own
input type is left out of its time; loading them into its solver is not. The function returns the worth.
"""

import lap
import lapcpp
import numpy as np
import ot
import pylmcf
from ortools.graph.python import linear_sum_assignment as ortools_assignment
from ortools.graph.python import min_cost_flow
from scipy import optimize, sparse


def scipy_assignment(weights):
    costs = -np.maximum(weights, 0).astype(np.float64)
    return lambda: -costs[optimize.linear_sum_assignment(costs)].sum().item()


def lapjv(weights):
    costs = -np.maximum(weights, 0).astype(np.float64)
    return lambda: -lap.lapjv(costs, extend_cost=costs.shape[0] != costs.shape[1])[0]


def lapcpp_lapjv(weights):
    costs = -np.maximum(weights, 0).astype(np.float64)
    return lambda: -lapcpp.lapjv(costs, extend_cost=costs.shape[0] != costs.shape[1])[0]


def ortools_linear_assignment(weights):
    if weights.shape[0] != weights.shape[1]:
        return ortools_min_cost_flow(sparse.csr_array(weights))
    count = len(weights)
    rows, columns = (index.ravel().astype(np.int32) for index in np.indices(weights.shape))
    costs = -weights.ravel()

    def run():
        solver = ortools_assignment.SimpleLinearSumAssignment()
        solver.add_arcs_with_cost(rows, columns, costs)
        if (status := solver.solve()) != solver.OPTIMAL:
            raise RuntimeError(f"{status} at n = {count}")
        return -solver.optimal_cost()

    return run


def pot_emd(weights, left_units=1, right_units=1):
    """It must move equal totals, so the lighter side gets one more agent, whose weights are 0."""
    weights = np.maximum(weights, 0)
    left_units, right_units = map(np.broadcast_to, (left_units, right_units), weights.shape)
    surplus = int(left_units.sum() - right_units.sum())
    top = float(weights.max())  # with negative costs, it can call a market infeasible
    costs = top - np.pad(weights, ((0, int(surplus < 0)), (0, int(surplus > 0))))
    supply = np.append(left_units, [-surplus] * (surplus < 0)).astype(np.float64)
    demand = np.append(right_units, [surplus] * (surplus > 0)).astype(np.float64)
    total = supply.sum()
    supply, demand = supply / total, demand / total  # and so it can with large totals

    def run():
        _, log = ot.emd(supply, demand, costs, numItermax=10**15, log=True)
        if log["warning"]:
            raise RuntimeError(log["warning"])
        return float(total * (top - log["cost"]))

    return run


def _flow_network(weights, left_units, right_units, limits):
    """Each left agent's units leave for a sink, through a right agent or directly."""
    teams = sparse.coo_array(weights)
    left, right = weights.shape
    sink = left + right
    tails = np.concatenate((teams.row, np.arange(sink))).astype(np.int32)
    heads = np.concatenate((teams.col + left, np.full(sink, sink))).astype(np.int32)
    costs = np.concatenate((-teams.data, np.zeros(sink, np.int64)))
    units = np.concatenate((np.broadcast_to(left_units, left), np.broadcast_to(right_units, right)))
    capacities = units[tails]
    if limits is not None:
        capacities[: teams.nnz] = np.broadcast_to(limits, weights.shape)[teams.row, teams.col]
    supplies = np.concatenate((units[:left], np.zeros(right, np.int64), [-units[:left].sum()]))
    return tails, heads, capacities, costs, supplies


def lemon_network_simplex(weights, left_units, right_units, limits=None):
    """It takes no negative cost, so every unit pays the heaviest weight on leaving its left agent."""
    tails, heads, capacities, costs, supplies = _flow_network(weights, left_units, right_units, limits)
    order = np.lexsort((heads, tails))
    tails, heads, capacities, costs = (each[order].astype(np.int64) for each in (tails, heads, capacities, costs))
    raised = costs - costs.min() * (tails < weights.shape[0])

    def run():
        flows = pylmcf.pylmcf_cpp.lmcf(supplies, tails, heads, capacities, raised)
        return -int(costs @ flows)

    return run


def ortools_min_cost_flow(weights, left_units=1, right_units=1, limits=None):
    tails, heads, capacities, costs, supplies = _flow_network(weights, left_units, right_units, limits)

    def run():
        solver = min_cost_flow.SimpleMinCostFlow()
        solver.add_arcs_with_capacity_and_unit_cost(tails, heads, capacities, costs)
        solver.set_nodes_supplies(np.arange(len(supplies), dtype=np.int32), supplies)
        if (status := solver.solve()) != solver.OPTIMAL:
            raise RuntimeError(str(status))
        return -solver.optimal_cost()

    return run


def able_to_solve(weights, *units):
    """`units` are the two sides' quantities, and then any limits on pairs."""
    is_dense = isinstance(weights, np.ndarray)
    able = {"POT": pot_emd} if is_dense and len(units) == 2 else {}
    able |= {"LEMON": lemon_network_simplex} if units else DENSE if is_dense else {}
    able |= {"OR-Tools": ortools_min_cost_flow} if units or not is_dense else {}
    return {name: peer for name, peer in able.items() if name not in ("OR-Tools", "LEMON") or weights.dtype.kind == "i"}


DENSE = {
    "lapcpp": lapcpp_lapjv,
    "POT": pot_emd,
    "SciPy": scipy_assignment,
    "lap": lapjv,
    "OR-Tools": ortools_linear_assignment,
}
