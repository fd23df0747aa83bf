"""Events on the wire."""

from collections.abc import Hashable, Sequence
from typing import Any

from equicore.events import Activated, Attached, Event, Finished, Released, Settled, Started, SweepStarted
from equicore.model.game_data import GameData
from equicore.results.imputation import sides_of
from equicore_wire.enums import CAUSE, DIRECTION, ROTATION
from equicore_wire.numbers import get_number, put_number
from equicore_wire.solutions import (
    get_components,
    get_imputation,
    get_solution,
    put_components,
    put_imputation,
    put_solution,
)
from equicore_wire.v1 import events_pb2


def put_event(message: events_pb2.Event, event: Event, game: GameData, packed: bool, warnings: Sequence[str]) -> None:
    message.sequence = event.sequence
    put_number(message.clock, event.clock)
    match event:
        case Attached():
            attached = message.attached
            attached.component, attached.parent = event.component, event.parent
            attached.rotation = ROTATION.code[event.rotation]
            _put_team(attached.team, event.team, game, packed)
        case Activated():
            message.activated.component = event.component
            message.activated.rotation = ROTATION.code[event.rotation]
        case Settled():
            message.settled.components.extend(event.components)
            message.settled.cause = CAUSE.code[event.cause]
            if event.team is not None:
                _put_team(message.settled.team, event.team, game, packed)
        case Released():
            message.released.components.extend(event.components)
        case SweepStarted():
            message.sweep_started.name = event.name
            message.sweep_started.direction = DIRECTION.code[event.direction]
        case Started():
            message.started.concept = event.concept
            put_imputation(message.started.imputation, event.imputation, packed)
            put_components(message.started.components, event.components, packed)
        case Finished():
            put_solution(message.finished.solution, event.solution, packed, warnings)


def get_event(message: events_pb2.Event, game: GameData | None, **labels: Any) -> Event | None:
    """None for a kind that this version does not know. `labels` are a topic's `run` and `cursor`."""
    stamp = message.sequence, get_number(message.clock)
    kind = message.WhichOneof("kind")
    body: Any = getattr(message, kind) if kind else None
    match kind:
        case "attached":
            rotation, team = ROTATION.member[body.rotation], _get_team(body.team, game)
            return Attached(*stamp, body.component, rotation, body.parent, team, **labels)
        case "activated":
            return Activated(*stamp, body.component, ROTATION.member[body.rotation], **labels)
        case "settled":
            tight = _get_team(body.team, game) if body.HasField("team") else None
            return Settled(*stamp, tuple(body.components), CAUSE.member[body.cause], tight, **labels)
        case "released":
            return Released(*stamp, tuple(body.components), **labels)
        case "sweep_started":
            return SweepStarted(*stamp, body.name, DIRECTION.member[body.direction], **labels)
        case "started":
            start = get_imputation(body.imputation, game)
            components = get_components(body.components, sides_of(start))
            return Started(*stamp, body.concept, start, components, **labels)
        case "finished":
            return Finished(*stamp, get_solution(body.solution, game, labels.get("run")), **labels)
    return None


def _put_team(message: events_pb2.TightTeam, team: tuple[Hashable, Hashable], game: GameData, packed: bool) -> None:
    message.left_index, message.right_index = game.left.position(team[0]), game.right.position(team[1])
    if game.left.named and not packed:
        message.left = str(game.left.names[message.left_index])
    if game.right.named and not packed:
        message.right = str(game.right.names[message.right_index])


def _get_team(message: events_pb2.TightTeam, game: GameData | None) -> tuple[Hashable, Hashable]:
    if game is not None:
        return game.left.ids[message.left_index], game.right.ids[message.right_index]
    left = message.left if message.HasField("left") else message.left_index
    return left, message.right if message.HasField("right") else message.right_index
