"""What a concept is, and what it may yield."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol, TypeAlias

from equicore.algorithms.engine.sweep import Sweep
from equicore.inputs.game import Game
from equicore.results.descriptor import Descriptor
from equicore.results.imputation import Imputation
from equicore.results.verdict import Verdict
from equicore.run.market import Market

Check: TypeAlias = Callable[[Game, Imputation], Verdict]


@dataclass(frozen=True)
class Answer:
    """Adds an imputation to the solution. It is proved to be in the core, whatever else it claims."""

    name: str
    imputation: Imputation | None = None
    """By default, the market's current one."""
    claim: str | Check = "core"
    """What else must be proved: a claim that `equicore.verify` knows, or a check of the concept's own."""
    gap: float | None = None
    """For a concept that is not exact, a bound on its objective's distance from the optimum.

    It counts as proved only if the claim's verdict has a `gap` that is no larger.
    """


Step: TypeAlias = Sweep | Answer


class Solver(Protocol):
    """A concept. Register a class that takes no arguments in the entry-point group `equicore.solvers`."""

    @property
    def descriptor(self) -> Descriptor: ...

    def solve(self, market: Market) -> Iterator[Step]:
        """Yield sweeps, each of which has run when the generator resumes, and at least one answer.

        One object serves many calls at once, so keep their state in local variables.
        """
