"""Exact, checked, fair splits of a two-sided market.

The public names are those listed here and in `equicore.events`, `equicore.plugin` and
`equicore.conformance`. Every other module is internal.
"""

from equicore.inputs.files import read_game
from equicore.inputs.game import Game
from equicore.rent.division import divide_rent
from equicore.report import report
from equicore.results.classification import Classification, Component, Role
from equicore.results.descriptor import Descriptor
from equicore.results.events import Event
from equicore.results.explanation import Explanation, Limit
from equicore.results.imputation import Imputation
from equicore.results.options import Option
from equicore.results.replay import Replay
from equicore.results.solution import Solution
from equicore.results.trades import Trade
from equicore.results.verdict import Fault, Verdict
from equicore.results.views import Agent
from equicore.run.calls import classify, explain, list_solvers, solve, stream_events, verify
from equicore.run.comparing import compare, ranges
from equicore.run.registry import Registry
from equicore.runtime.errors import GameTooLarge, Infeasible, InvalidGame, RoundingWarning, SolverError
from equicore.saving.rebuilding import read_solution

__all__ = [
    "Agent",
    "Classification",
    "Component",
    "Descriptor",
    "Event",
    "Explanation",
    "Fault",
    "Game",
    "GameTooLarge",
    "Imputation",
    "Infeasible",
    "InvalidGame",
    "Limit",
    "Option",
    "Registry",
    "Replay",
    "Role",
    "RoundingWarning",
    "Solution",
    "SolverError",
    "Trade",
    "Verdict",
    "classify",
    "compare",
    "divide_rent",
    "explain",
    "list_solvers",
    "ranges",
    "read_game",
    "read_solution",
    "report",
    "solve",
    "stream_events",
    "verify",
]
