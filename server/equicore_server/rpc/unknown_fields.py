"""Warns of unknown fields, and of the gaps that a misspelt one leaves. JSON's are dropped before they get here."""

from collections.abc import Iterator
from typing import Any

from google.protobuf.unknown_fields import UnknownFieldSet

from equicore_wire.games import Decoded


def warnings_of(request: Any, decoded: Decoded) -> Iterator[str]:
    game = request.game
    for place, message in (("request", request), ("game", game)):
        if len(unknown := UnknownFieldSet(message)):
            yield f"{place}: this server does not know field {unknown[0].field_number}, and skipped it"
    if not game.teams and game.WhichOneof("matrix") is None:
        yield "game: it has no `teams`, `dense` or `sparse`, so nobody is matched"
    if game.teams and not game.HasField("terms") and 0 < decoded.game.team_count < len(game.teams):
        at = next((at for at, team in enumerate(game.teams) if not team.weight), None)
        if at is not None:
            yield f"game.teams[{at}]: it has no `weight`, so it is no team"
