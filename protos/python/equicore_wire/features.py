"""The parts of a request that an older server would skip without a word."""

from typing import Any

from equicore_wire.units import has_constraints
from equicore_wire.v1 import service_pb2 as messages

NAMES: dict[Any, str] = {
    messages.FEATURE_OPTIONS: "a concept's options",
    messages.FEATURE_QUANTITIES: "quantities",
    messages.FEATURE_TERMS: "values and costs",
    messages.FEATURE_IDEMPOTENCY_KEY: "an idempotency key",
    messages.FEATURE_LIST_DEALS: "a list of deals",
    messages.FEATURE_CONSTRAINTS: "limits on pairs, fixed deals, minimums and unlimited quantities",
}


def used_by(request: Any) -> list[Any]:
    fields = request.DESCRIPTOR.fields_by_name
    has = request.game.HasField if "game" in fields else lambda _: False
    uses = {
        messages.FEATURE_OPTIONS: "options" in fields and len(request.options) > 0,
        messages.FEATURE_QUANTITIES: has("left_quantities") or has("right_quantities"),
        messages.FEATURE_TERMS: has("terms"),
        messages.FEATURE_IDEMPOTENCY_KEY: "idempotency_key" in fields and bool(request.idempotency_key),
        messages.FEATURE_LIST_DEALS: "list_deals" in fields and request.list_deals,
        messages.FEATURE_CONSTRAINTS: ("game" in fields and has_constraints(request.game))
        or ("with_constraints" in fields and request.with_constraints),
    }
    return [feature for feature, is_used in uses.items() if is_used]
