"""Imputations, solutions and classifications on the wire.

Readers take the game's agents when the caller has the game, and otherwise the names in the message.
"""

from collections.abc import Sequence

import numpy as np

from equicore.model.agents import SIDES, Agents
from equicore.model.columns import AmountColumns, ComponentColumns, RoleColumns, TeamColumns
from equicore.model.game_data import GameData
from equicore.results.classification import AgentRoles, Classification, Components, UsableTeams
from equicore.results.columns import columns_of
from equicore.results.documents import SUMMARY
from equicore.results.imputation import Details, Imputation, Profits, imputation_of, own_prices, sides_of
from equicore.results.solution import Solution, is_traded
from equicore.results.trades import Pairs, split_columns
from equicore.results.views import Named
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import InvalidGame
from equicore_wire.enums import EXPLAINS
from equicore_wire.limits import LIBRARY_LIMITS, Limits
from equicore_wire.numbers import (
    STAGE,
    extend,
    get_number,
    get_numbers,
    get_optional_number,
    put_number,
    put_numbers,
    to_array,
    to_list,
)
from equicore_wire.own_prices import (
    get_full_pairs,
    get_own_prices,
    put_full_pairs,
    put_own_prices,
)
from equicore_wire.trades import get_matching, put_matching
from equicore_wire.v1 import solution_pb2


def put_profits(message: solution_pb2.Profits, profits: Profits, packed: bool) -> None:
    agents, numbers, quantities, totals, unlimited = columns_of(profits)
    put_numbers(message, numbers, packed)
    if agents.named and not packed:
        extend(message.names, agents.names)
    if quantities is not None:
        put_numbers(message.quantities, quantities, packed)
        if not packed or totals is not None:
            put_numbers(message.totals, columns_of(profits.totals).numbers, packed)
    if unlimited is not None:
        extend(message.unlimited, np.flatnonzero(unlimited))


def _get_columns(
    message: solution_pb2.Profits, field: str, limits: Limits, agents: Agents | None = None
) -> AmountColumns:
    numbers = get_numbers(message, field, limits)
    limits.check_agents(count := len(numbers.numerators), field)
    if agents is None:
        if message.names and len(message.names) != count:
            raise InvalidGame(f"{field}.names: {len(message.names):,} names for {count:,} profits")
        agents = Agents.checked(to_list(message.names) or None, f"{field}.names", count)
    return AmountColumns(agents, numbers)


def _get_profits(message: solution_pb2.Profits, agents: Agents | None) -> AmountColumns:
    """From a server's response."""
    columns = _get_columns(message, "profits", LIBRARY_LIMITS, agents)
    if not message.HasField("quantities"):
        return columns
    quantities, unlimited = get_numbers(message.quantities, "quantities", LIBRARY_LIMITS), None
    totals = get_numbers(message.totals, "totals", LIBRARY_LIMITS) if message.HasField("totals") else None
    if message.unlimited:
        unlimited = np.zeros(len(columns.agents), bool)
        unlimited[to_array(message.unlimited, np.int32)] = True
    return columns._replace(quantities=quantities, totals=totals, unlimited=unlimited)


def get_given_imputation(message: solution_pb2.Imputation, field: str, limits: Limits) -> Imputation:
    """A caller's imputation, of which only the profits and own prices count."""
    left, right = (_get_columns(getattr(message, side), f"{field}.{side}", limits) for side in SIDES)
    own = None
    if message.HasField("own_prices"):
        own = get_own_prices(message.own_prices, (left.agents, right.agents), f"{field}.own_prices", limits)
    return imputation_of(left, right, Details(own))


def put_imputation(message: solution_pb2.Imputation, imputation: Imputation, packed: bool) -> None:
    put_profits(message.left, imputation.left, packed)
    put_profits(message.right, imputation.right, packed)
    for name in SUMMARY:
        put_number(getattr(message, name), getattr(imputation, name))
    if (own := own_prices(imputation)) is not None:
        put_own_prices(message.own_prices, own, packed)


def get_imputation(message: solution_pb2.Imputation, game: GameData | None) -> Imputation:
    left = _get_profits(message.left, game.left if game else None)
    right = _get_profits(message.right, game.right if game else None)
    own = None
    if message.HasField("own_prices"):
        own = get_own_prices(message.own_prices, (left.agents, right.agents), "own_prices", LIBRARY_LIMITS)
        own = own._replace(quantities=get_numbers(message.own_prices.quantities, "own_prices", LIBRARY_LIMITS))
    return imputation_of(left, right, Details(own, (get_number(message.least), get_number(message.greatest))))


def put_solution(message: solution_pb2.Solution, solution: Solution, packed: bool, warnings: Sequence[str]) -> None:
    message.concept, message.approximate = solution.concept, solution.approximate
    put_number(message.worth, solution.worth)
    put_matching(message, columns_of(solution.matching), is_traded(solution), packed)
    for name, imputation in solution.imputations.items():
        put_imputation(added := message.imputations.add(name=name), imputation, packed)
        if (
            not packed
            and solution.buyers
            and (prices := split_columns(solution.matching, imputation).prices) is not None
        ):
            put_numbers(added.prices, prices, packed)
    put_number(message.assumed_value, solution.assumed_value)
    message.unique = solution.unique
    if solution.gap is not None:
        message.gap, message.gap_proved = solution.gap, solution.gap_proved
    if solution.explains == "less":
        message.explains = EXPLAINS.code[solution.explains]
    put_number(message.rounded_to, solution.rounded_to)
    put_number(message.moved_by_rounding, solution.moved_by_rounding)
    put_number(message.weight_grid, solution.weight_grid)
    message.warnings.extend(warnings)


def put_deals(message: solution_pb2.Solution, solution: Solution) -> None:
    deals = columns_of(solution.trades)
    for part in slices(len(deals), 1 << 10, STAGE):
        some = deals.take(range(part.start, part.stop))
        rows = [message.deals.add(left=str(left), right=str(right)) for left, right in map(some.pair, range(len(some)))]
        for name, numbers in some.amounts.items():
            for row, value, exact in zip(rows, numbers.doubles().tolist(), numbers.texts(), strict=True):
                number = getattr(row, name)
                number.value, number.exact = value, exact


def get_solution(message: solution_pb2.Solution, game: GameData | None, run: str | None = None) -> Solution:
    imputations = {each.name: get_imputation(each, game) for each in message.imputations}
    first = next(iter(imputations.values()))
    return Solution(
        message.concept,
        get_number(message.worth),
        Pairs(get_matching(message, sides_of(first))),
        Named(imputations),
        approximate=message.approximate,
        gap=message.gap if message.HasField("gap") else None,
        rounded_to=get_optional_number(message.rounded_to),
        weight_grid=get_optional_number(message.weight_grid),
        run=run,
        gap_proved=message.gap_proved,
        explains=EXPLAINS.member.get(message.explains),
        assumed_value=get_optional_number(message.assumed_value),
        unique=message.unique,
        moved_by_rounding=get_optional_number(message.moved_by_rounding),
    )


def put_components(message: solution_pb2.Components, components: Components, packed: bool) -> None:
    message.fundamental_count = components.fundamental_count
    extend(message.left, columns_of(components).numbers[0])
    extend(message.right, columns_of(components).numbers[1])
    if (full := columns_of(components).full) is not None:
        put_full_pairs(message.full_pairs, full, packed)


def get_components(message: solution_pb2.Components, sides: tuple[Agents, Agents]) -> Components:
    numbers = to_array(message.left, np.int32), to_array(message.right, np.int32)
    full = get_full_pairs(message.full_pairs) if message.HasField("full_pairs") else None
    return Components(ComponentColumns(sides, numbers, message.fundamental_count, full))


def put_classification(
    message: solution_pb2.Classification, roles: Classification, packed: bool, warnings: Sequence[str]
) -> None:
    put_number(message.worth, roles.worth)
    put_matching(message, columns_of(roles.matching), not columns_of(roles.teams).game.is_bare, packed)
    for side, (agents, codes) in ((message.left, columns_of(roles.left)), (message.right, columns_of(roles.right))):
        side.SetInParent()
        extend(side.roles, codes)
        if agents.named and not packed:
            extend(side.names, agents.names)
    message.teams.SetInParent()
    extend(message.teams.left, columns_of(roles.teams).left)
    extend(message.teams.right, columns_of(roles.teams).right)
    extend(message.teams.roles, columns_of(roles.teams).codes)
    put_components(message.components, roles.components, packed)
    put_number(message.weight_grid, roles.weight_grid)
    message.warnings.extend(warnings)


def get_classification(message: solution_pb2.Classification, game: GameData) -> Classification:
    teams = message.teams
    ends = to_array(teams.left, np.int32), to_array(teams.right, np.int32)
    return Classification(
        get_number(message.worth),
        Pairs(get_matching(message, game.sides)),
        AgentRoles(RoleColumns(game.left, to_array(message.left.roles, np.uint8))),
        AgentRoles(RoleColumns(game.right, to_array(message.right.roles, np.uint8))),
        UsableTeams(TeamColumns(game, *ends, to_array(teams.roles, np.uint8))),
        get_components(message.components, game.sides),
        get_optional_number(message.weight_grid),
    )
