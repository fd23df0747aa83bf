"""All that a concept needs. A concept chooses sweeps; the engine makes every change and tells every event."""

from equicore.algorithms.engine.sweep import Drive, Sweep
from equicore.results.descriptor import Descriptor
from equicore.run.market import Market
from equicore.run.steps import Answer, Solver, Step
from equicore.runtime.checkpoints import checkpoint

__all__ = ["Answer", "Descriptor", "Drive", "Market", "Solver", "Step", "Sweep", "checkpoint"]
