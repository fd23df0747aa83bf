"""Numbers and arrays on the wire."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from equicore.model.bulk import Numbers
from equicore.model.magnitudes import MAX_BIG_WEIGHTS
from equicore.model.numbers import read_exact, to_double, too_many_digits, write_number
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import GameTooLarge, InvalidGame
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import peak, widened
from equicore_wire.limits import Limits
from equicore_wire.v1 import game_pb2, solution_pb2

T = TypeVar("T")

STAGE = "converting messages"
_PIECE = 1 << 16
_SHORT_UNIT = 24  # characters
_SHORT_INTEGER = 1 << 53
_ONE = Fraction(1)


def put_number(message: solution_pb2.Number, number: Fraction | None) -> None:
    if number is None:
        return
    numerator, denominator = number.as_integer_ratio()
    if denominator == 1 and abs(numerator) < _SHORT_INTEGER:
        message.value, message.exact = numerator, str(numerator)
    else:
        message.value, message.exact = to_double(numerator, denominator), write_number(number)


def get_number(message: solution_pb2.Number) -> Fraction:
    text = message.exact
    whole, _, places = text.partition(".")
    if len(text) < 20 and (digits := whole + places).isdecimal():
        return Fraction(int(digits), 10 ** len(places))
    return read_exact(text, "exact")


def get_optional_number(message: solution_pb2.Number) -> Fraction | None:
    return get_number(message) if message.exact else None


def extend(field: Any, items: Array | Sequence[Any]) -> None:
    """Fill a repeated field, with checkpoints."""
    for part in slices(len(items), _PIECE, STAGE):
        piece = items[part]
        field.extend(piece.tolist() if isinstance(piece, np.ndarray) else piece)


def to_array(field: Sequence[Any], dtype: Any) -> Array:
    array = np.empty(len(field), dtype)
    for part in slices(len(array), _PIECE, STAGE):
        array[part] = field[part]
    return array


def to_list(field: Sequence[T]) -> list[T]:
    items: list[T] = []
    for part in slices(len(field), _PIECE, STAGE):
        items += field[part]
    return items


def from_bytes(data: bytes, dtype: str, field: str) -> Array:
    width = np.dtype(dtype).itemsize
    if len(data) % width:
        raise InvalidGame(f"{field}: {len(data):,} bytes are not a whole number of {width}-byte values")
    return np.frombuffer(data, dtype)


def put_packed(message: game_pb2.PackedNumbers, integers: Array, unit: Fraction) -> None:
    if integers.dtype != object:
        width, data = integers.itemsize, integers.astype(f"<i{integers.itemsize}", copy=False).tobytes()
    elif (width := peak(integers).bit_length() // 64 * 8 + 8) == 8:
        data = integers.astype("<i8").tobytes()
    else:
        data = b"".join(each.to_bytes(width, "little", signed=True) for each in integers.ravel().tolist())
    message.integers, message.width = data, width
    if unit != 1:
        message.unit = write_number(unit)


def _read_unit(text: str, field: str, max_digits: int | None) -> Fraction:
    unit = read_exact(text, f"{field}.unit", max_digits)
    if unit <= 0:
        raise InvalidGame(f"{field}.unit: it must be positive")
    return unit


_read_short_unit = lru_cache(64)(_read_unit)  # a few units serve nearly all messages


def get_packed(message: game_pb2.PackedNumbers, field: str, limits: Limits) -> tuple[Array, Fraction]:
    data, width = message.integers, message.width
    if width != 4 and (width == 0 or width % 8):
        raise InvalidGame(f"{field}.width: it must be 4 or a multiple of 8, not {width}")
    text = message.unit or "1"
    unit = (_read_short_unit if len(text) <= _SHORT_UNIT else _read_unit)(text, field, limits.digits)
    if width <= 8:
        return from_bytes(data, f"<i{width}", f"{field}.integers"), unit
    if limits.digits is not None and (width - 8) * 2.4 > limits.digits:
        raise GameTooLarge(f"{field}.width: {too_many_digits(limits.digits)}")
    if limits.digits is not None and len(data) // width > MAX_BIG_WEIGHTS:
        raise GameTooLarge(f"{field}: at most {MAX_BIG_WEIGHTS:,} integers may be wider than 8 bytes")
    if len(data) % width:
        raise InvalidGame(f"{field}.integers: {len(data):,} bytes are not a whole number of {width}-byte values")
    integers = np.empty(len(data) // width, object)
    for part in slices(len(integers), _PIECE // 8, STAGE):
        starts = range(part.start * width, part.stop * width, width)
        integers[part] = [int.from_bytes(data[start : start + width], "little", signed=True) for start in starts]
    return integers, unit


def put_numbers(message: solution_pb2.Numbers | solution_pb2.Profits, numbers: Numbers, packed: bool) -> None:
    if packed:
        put_packed(message.packed, *numbers)
        return
    message.SetInParent()
    extend(message.values, numbers.doubles())
    extend(message.exact, numbers.texts())


def get_numbers(message: solution_pb2.Numbers | solution_pb2.Profits, field: str, limits: Limits) -> Numbers:
    """Exactly, from the first that is set of `packed`, `exact` and `values`."""
    if message.HasField("packed"):
        integers, unit = get_packed(message.packed, f"{field}.packed", limits)
        limits.check_trades(len(integers), field)
        return Numbers(widened(integers), unit)
    name, given = ("exact", message.exact) if message.exact else ("values", message.values)
    limits.check_trades(len(given), field)
    values: list[Fraction] = []
    for part in slices(len(given), _PIECE // 16, STAGE):
        values += [
            read_exact(each, f"{field}.{name}[{at}]", limits.digits) for at, each in enumerate(given[part], part.start)
        ]
    return Numbers.from_fractions(values, limits.digits)


def get_weights(message: game_pb2.Weights, field: str, limits: Limits) -> tuple[Array | Sequence[str], Fraction, str]:
    """The values, their unit, and the field that held them. Texts stay in the message, as they may be millions."""
    given: dict[str, Any] = {descriptor.name: value for descriptor, value in message.ListFields()}
    if len(given) > 1:
        raise InvalidGame(f"{field}: set only one of {' and '.join(given)}")
    name, value = next(iter((given or {"integers": ()}).items()))
    field, unit = f"{field}.{name}" if given else field, _ONE
    if name == "packed":
        values, unit = get_packed(value, field, limits)
    elif name == "packed_doubles":
        values = from_bytes(value, "<f8", field)
    else:
        limits.check_teams(len(value), field)
        values = value if name == "texts" else to_array(value, np.float64 if name == "doubles" else np.int64)
    limits.check_teams(len(values), field)
    return values, unit, field


def check_count(field: str, count: int, expected: int, what: str) -> None:
    if count != expected:
        raise InvalidGame(f"{field}: {count:,} numbers for {expected:,} {what}")


def put_indices(message: game_pb2.Indices, indices: Array) -> None:
    message.packed = indices.astype("<u4").tobytes()


def get_indices(message: game_pb2.Indices, field: str, count: int, agents: int, what: str = "weights") -> Array:
    packed = message.packed
    if packed and message.values:
        raise InvalidGame(f"{field}: set only one of values and packed")
    indices = from_bytes(packed, "<u4", f"{field}.packed") if packed else to_array(message.values, np.uint32)
    if len(indices) != count:
        raise InvalidGame(f"{field}: {len(indices):,} indices for {count:,} {what}")
    return check_indices(indices, field, agents)


def check_indices(indices: Array, field: str, agents: int) -> Array:
    if len(indices) and (indices.max() >= agents or indices.min() < 0):
        at = int(np.argmax((indices >= agents) | (indices < 0)))
        raise InvalidGame(f"{field}[{at}]: the index {indices[at]} is out of range for {agents:,} agents")
    return indices
