"""The concepts that a runner or a server offers."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib import import_module
from typing import Any, Literal

from equicore.results.descriptor import Descriptor
from equicore.results.options import DeclaredOptions
from equicore.run.steps import Solver
from equicore.runtime.errors import InvalidGame, SolverError, quote
from equicore.runtime.optional import FULL_INSTALL, is_installed

GROUP = "equicore.solvers"
# The concepts that are compared unless others are named, in the order in which they are shown.
USUAL = ("leximin", "leximax", "min-spread", "fair-division", "nucleolus", "nash-welfare", "extremes")
# The built-in concepts. They treat agents alike whatever their ids, so a client need not send a server those.
ANONYMOUS = frozenset({*USUAL, "left-optimal", "right-optimal"})
_NAME = re.compile(r"[a-z0-9]+(-[a-z0-9]+)*")


class Registry:
    """Concepts by name. A plugin that is broken or takes a used name is set aside, and spoils no other."""

    def __init__(self, solvers: Iterable[Solver] = ()) -> None:
        self._solvers: dict[str, Solver] = {}
        self._unloaded: dict[str, Any] = {}  # entry points, imported on first use
        self._problems: dict[str, str] = {}
        for solver in solvers:
            self.add(solver)

    @staticmethod
    def installed() -> "Registry":
        """The concepts in the entry-point group `equicore.solvers`. Equicore's own keep their names."""
        from importlib.metadata import entry_points

        registry = Registry()
        for point in sorted(entry_points(group=GROUP), key=_is_from_elsewhere):
            if (holder := registry._unloaded.setdefault(point.name, point)).value != point.value:
                registry._problems[f"{point.name} ({point.value})"] = f"its name is taken by {holder.value}"
        return registry

    def add(self, solver: Solver) -> None:
        name = _checked_name(solver)
        if name in self._solvers or name in self._unloaded:
            raise SolverError(f"a concept named {name!r} is registered already")
        self._solvers[name] = solver

    def get(self, name: str) -> Solver:
        if isinstance(name, str):
            self._load(name)
            if name in self._solvers:
                return self._solvers[name]
            if name in self._problems:
                raise SolverError(f"the plugin for {name!r} is broken: {self._problems[name]}")
        if not self._solvers and not self._unloaded and not is_installed("numba"):
            raise SolverError(f"no concept is installed here; solve on a server, or {FULL_INSTALL}")
        known = ", ".join(sorted({*self._solvers, *self._unloaded} - set(self._problems)))
        raise InvalidGame(f"concept: {quote(name)} is not one of {known}")

    def __iter__(self) -> Iterator[Descriptor]:
        """The working concepts, by name."""
        self._load(*self._unloaded)
        return iter([self._solvers[name].descriptor for name in sorted(self._solvers)])

    @property
    def problems(self) -> Mapping[str, str]:
        """What is wrong with each plugin that was set aside."""
        self._load(*self._unloaded)
        return dict(self._problems)

    def _load(self, *names: str) -> None:
        for name in names:
            if name in self._unloaded and name not in self._solvers and name not in self._problems:
                point = self._unloaded[name]
                try:
                    solver = point.load()()
                    if (own_name := _checked_name(solver)) != name:
                        raise SolverError(f"its descriptor calls it {own_name!r}")
                    self._solvers[name] = solver
                except Exception as error:
                    self._problems[name] = f"{point.value} failed to load: {type(error).__name__}: {error}"


def _is_from_elsewhere(point: Any) -> bool:
    return point.dist is None or point.dist.name != "equicore"


def _checked_name(solver: object) -> str:
    descriptor = getattr(solver, "descriptor", None)
    if not isinstance(descriptor, Descriptor) or not callable(getattr(solver, "solve", None)):
        raise SolverError(f"{type(solver).__name__} needs a `descriptor` that is a Descriptor, and a `solve` method")
    if not isinstance(descriptor.name, str) or not _NAME.fullmatch(descriptor.name):
        raise SolverError(f"the name {quote(descriptor.name)} is not lower-case letters, digits and hyphens")
    if descriptor.options and not isinstance(descriptor.options, DeclaredOptions):
        raise SolverError(f"the options of {descriptor.name!r} must be given as a dataclass")
    return descriptor.name


def built_in(concept: str) -> Solver:
    """Whether or not it is registered. Each has a module and a class of its name."""
    module = import_module(f"equicore.concepts.{concept.replace('-', '_')}")
    solver: Solver = getattr(module, concept.title().replace("-", ""))()
    return solver


def declared_direction(registry: Registry, concept: str) -> Literal["more", "less"]:
    """What `explain` tells for a split that came without a direction. An unknown concept declares nothing."""
    try:
        return registry.get(concept).descriptor.explains or "more"
    except (InvalidGame, SolverError):
        return "more"


@cache
def default_registry() -> Registry:
    return Registry.installed()
