"""The libraries that users run today for the matching alone.

Each peer takes the weights and returns a function to time. Converting the weights to the peer's own
input type is left out of its time; loading them into its solver is not. The function returns the worth.
"""

import lap
import lapcpp
import numpy as np
import ot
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


def ortools_min_cost_flow(weights, left_units=1, right_units=1):
    """Each left agent's units leave for a sink, through a right agent or directly."""
    teams = sparse.coo_array(weights)
    left, right = weights.shape
    sink = left + right
    tails = np.concatenate((teams.row, np.arange(sink))).astype(np.int32)
    heads = np.concatenate((teams.col + left, np.full(sink, sink))).astype(np.int32)
    costs = np.concatenate((-teams.data, np.zeros(sink, np.int64)))
    units = np.concatenate((np.broadcast_to(left_units, left), np.broadcast_to(right_units, right)))
    capacities = units[tails]
    supplies = np.concatenate((units[:left], np.zeros(right, np.int64), [-units[:left].sum()]))

    def run():
        solver = min_cost_flow.SimpleMinCostFlow()
        solver.add_arcs_with_capacity_and_unit_cost(tails, heads, capacities, costs)
        solver.set_nodes_supplies(np.arange(sink + 1, dtype=np.int32), supplies)
        if (status := solver.solve()) != solver.OPTIMAL:
            raise RuntimeError(str(status))
        return -solver.optimal_cost()

    return run


def able_to_solve(weights, *units):
    if not isinstance(weights, np.ndarray):
        return {"OR-Tools": ortools_min_cost_flow}
    able = {"POT": pot_emd, "OR-Tools": ortools_min_cost_flow} if units else DENSE
    return {name: peer for name, peer in able.items() if name != "OR-Tools" or weights.dtype.kind == "i"}


DENSE = {
    "lapcpp": lapcpp_lapjv,
    "POT": pot_emd,
    "SciPy": scipy_assignment,
    "lap": lapjv,
    "OR-Tools": ortools_linear_assignment,
}
