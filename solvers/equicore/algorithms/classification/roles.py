"""The full classification: every agent's and team's role, and the unique-imputation components."""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.classification.components import Fundamentals
from equicore.algorithms.classification.cycles import STAGE, find_leaders
from equicore.algorithms.matching import Matching
from equicore.algorithms.picking import pick_teams
from equicore.model.teams import Teams
from equicore.results.classification import ESSENTIAL, SUBPAR, VIABLE
from equicore.runtime.checkpoints import checkpoint, slices
from equicore.runtime.kernels import NONE, Array, Index
from equicore.runtime.kernels.arithmetic import filled


class Roles(NamedTuple):
    """Each pair of arrays is left, then right."""

    agents: tuple[Array, Array]
    components: tuple[Index, Index]  # the fundamental ones come first
    teams: tuple[Index, Index]  # those that some best matching uses
    team_roles: Array


def find_roles(teams: Teams, matching: Matching, fundamentals: Fundamentals) -> Roles:
    left, right = _usable_teams(teams, matching, fundamentals)
    left_count, right_count = teams.shape
    left_degree, right_degree = _degrees(left, left_count), _degrees(right, right_count)
    # A team that is the only usable one of both its agents is in every best matching.
    alone = np.empty(len(left), np.uint8)
    for part in slices(len(left), 1 << 20, STAGE):
        alone[part] = np.where(left_degree[left[part]] + right_degree[right[part]] == 2, ESSENTIAL, VIABLE)
    agents = (
        _agent_roles(fundamentals.left, matching.base.left, left_degree),
        _agent_roles(fundamentals.right, matching.base.right, right_degree),
    )
    return Roles(agents, _all_components(teams, fundamentals, left, right), (left, right), alone)


def _usable_teams(teams: Teams, matching: Matching, fundamentals: Fundamentals) -> tuple[Index, Index]:
    """The tight teams inside one strongly connected component."""
    everyone_apart = filled(teams.shape[0], 0), filled(teams.shape[1], 1)
    tight, _ = pick_teams(teams, matching.base, everyone_apart, STAGE, max_slack=0)
    lefts, rights = [tight.left[:0]], [tight.right[:0]]
    for part in slices(len(tight.left), 1 << 20, STAGE):
        left, right = tight.left[part], tight.right[part]
        inside = fundamentals.left[left] == fundamentals.right[right]
        lefts.append(left[inside])
        rights.append(right[inside])
    return np.concatenate(lefts), np.concatenate(rights)


def _degrees(agents: Index, count: int) -> Array:
    degrees = np.zeros(count, np.int64)
    for part in slices(len(agents), 1 << 21, STAGE):
        degrees += np.bincount(agents[part], minlength=count)
    return degrees


def _agent_roles(component: Index, price: Array, degree: Array) -> Array:
    essential = (component != NONE) | (price > 0)
    return np.where(essential, ESSENTIAL, np.where(degree > 0, VIABLE, SUBPAR)).astype(np.uint8)


def _all_components(teams: Teams, fundamentals: Fundamentals, left: Index, right: Index) -> tuple[Index, Index]:
    """Number the unique-imputation components, which the usable teams connect, after the fundamental ones."""
    left_count = teams.shape[0]
    component = np.concatenate((fundamentals.left, fundamentals.right))
    fixed = component == NONE
    among_fixed = fixed[left]
    one, other = left[among_fixed], right[among_fixed] + np.int32(left_count)
    checkpoint(STAGE)
    leader = find_leaders(np.concatenate((one, other)), np.concatenate((other, one)), len(fixed), teams.arithmetic(1))
    number = (fixed & (leader == np.arange(len(fixed)))).cumsum(dtype=np.int32) + (fundamentals.count - 1)
    component[fixed] = number[leader[fixed]]
    return component[:left_count], component[left_count:]
