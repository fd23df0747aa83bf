"""A game's agents on the wire: their names, and any ids that are not text."""

import json
from collections.abc import Hashable, Sequence

from equicore.model.agents import SIDES, Agents, Sides, distinct_names, id_from_json, portable_ids
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import InvalidGame, quote
from equicore_wire.limits import Limits
from equicore_wire.numbers import STAGE, check_count, to_list
from equicore_wire.v1 import game_pb2

Names = tuple[list[str] | None, list[str] | None]


def put_agents(message: game_pb2.Game, sides: Sides) -> None:
    """Numbered agents need nothing."""
    for side, agents in zip(SIDES, sides, strict=True):
        if not agents.named:
            continue
        getattr(message, side).extend(names := distinct_names(agents))
        if names != list(agents.ids) and (ids := portable_ids(agents)) != names:
            getattr(message, f"{side}_ids").extend(map(json.dumps, ids))


def get_names(message: game_pb2.Game, limits: Limits) -> Names:
    return _texts(message.left, "game.left", limits), _texts(message.right, "game.right", limits)


def with_ids(sides: Sides, message: game_pb2.Game, limits: Limits) -> Sides:
    """The named agents, under any other ids that the message gives them."""
    if not message.left_ids and not message.right_ids:
        return sides
    left, right = (_with_ids(agents, message, side, limits) for side, agents in zip(SIDES, sides, strict=True))
    return left, right


def _with_ids(agents: Agents, message: game_pb2.Game, side: str, limits: Limits) -> Agents:
    field = f"game.{side}_ids"
    if (texts := _texts(getattr(message, f"{side}_ids"), field, limits)) is None:
        return agents
    check_count(field, len(texts), len(getattr(message, side)), "names")
    ids = []
    for part in slices(len(texts), 1 << 12, STAGE):
        for at, text in enumerate(texts[part], part.start):
            try:
                ids.append(_encodable(id_from_json(json.loads(text))))
            except (ValueError, RecursionError):
                raise InvalidGame(f"{field}[{at}]: {quote(text)} is not JSON; text needs its quotes") from None
    return Agents(Agents.checked(ids, field).ids, agents.ids)


def _encodable(agent: Hashable) -> Hashable:
    """JSON can spell half a surrogate pair, which no response could hold."""
    return agent.encode(errors="backslashreplace").decode() if isinstance(agent, str) else agent


def _texts(field: Sequence[str], place: str, limits: Limits) -> list[str] | None:
    if not field:
        return None
    limits.check_agents(len(field), place)
    texts = to_list(field)
    limits.check_names(texts, place)
    return texts
