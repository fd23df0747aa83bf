"""JSON."""

import json
from collections import Counter
from typing import Any

from equicore.model.numbers import read_number
from equicore.reading.context import Reading
from equicore.reading.formats.source import decode
from equicore.runtime.errors import InvalidGame, quote


def read(data: bytes, reading: Reading) -> Any:
    return load_json(decode(data, reading))


def load_json(text: str) -> Any:
    """Numbers stay exact, and a key that repeats is refused rather than overwritten."""

    def distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(result := dict(pairs)) < len(pairs):
            raise InvalidGame(
                f"the key {quote(Counter(key for key, _ in pairs).most_common(1)[0][0])} occurs twice in one object"
            )
        return result

    try:
        return json.loads(text, parse_float=read_number, parse_int=read_number, object_pairs_hook=distinct)
    except json.JSONDecodeError as error:
        raise InvalidGame(f"row {error.lineno}, column {error.colno}: it is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InvalidGame("the JSON is nested too deeply") from None
