"""The parts of a request that an older server would skip without a word."""

from typing import Any

from equicore_wire.v1 import service_pb2 as messages

NAMES: dict[Any, str] = {messages.FEATURE_OPTIONS: "a concept's options"}


def used_by(request: Any) -> list[Any]:
    uses = {messages.FEATURE_OPTIONS: len(getattr(request, "options", ())) > 0}
    return [feature for feature, is_used in uses.items() if is_used]
