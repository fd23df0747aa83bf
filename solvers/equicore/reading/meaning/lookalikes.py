"""Names that a person probably meant as one. They are reported, never merged."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any


def find_lookalikes(names: Sequence[Any]) -> tuple[str, str] | None:
    """Two names that differ only in case, spacing, a final full stop or how their letters are encoded."""
    joined = "\0".join(names) + "\0"
    plain = unicodedata.normalize("NFKC", joined).casefold().replace(".\0", "\0")
    if plain.startswith(" ") or any(mark in plain for mark in ("  ", " \0", "\0 ", "\t", "\n")):
        plain = re.sub(" ?\0 ?", "\0", re.sub(r"\s+", " ", plain)).lstrip()
    if plain == joined or len(set(keys := plain.split("\0")[:-1])) == len(keys) or len(keys) != len(names):
        return None
    first: dict[str, str] = {}
    return next(
        (first[key], name) for key, name in zip(keys, names, strict=True) if first.setdefault(key, name) != name
    )
