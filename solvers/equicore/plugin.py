"""All that a concept needs. A concept chooses sweeps, or a point of the core; the runner proves its answers."""

from equicore.algorithms.engine.sweep import Drive, Sweep
from equicore.algorithms.polytope.inequalities import Arcs
from equicore.results.descriptor import Descriptor
from equicore.run.checks import midpoint_check, nash_welfare_check
from equicore.run.core import Core
from equicore.run.market import Market
from equicore.run.steps import Answer, Solver, Step
from equicore.runtime.checkpoints import checkpoint

__all__ = [
    "Answer",
    "Arcs",
    "Core",
    "Descriptor",
    "Drive",
    "Market",
    "Solver",
    "Step",
    "Sweep",
    "checkpoint",
    "midpoint_check",
    "nash_welfare_check",
]
