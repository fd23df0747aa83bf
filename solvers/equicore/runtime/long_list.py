"""A list of millions of objects that never holds up other threads for long."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

_PIECE = 1 << 15


class _Piece(list[Any]):
    def __del__(self) -> None:
        """Running any Python at all lets another thread in."""


class LongList(Sequence[Any]):
    """Python frees a list, and the collector goes through one, in a single step. This one is kept in pieces."""

    def __init__(self, items: Iterable[Any] = ()) -> None:
        self._pieces = [_Piece()]
        self.extend(items)

    def extend(self, items: Iterable[Any]) -> None:
        remaining = iter(items)
        while True:
            self._pieces[-1].extend(islice(remaining, _PIECE - len(self._pieces[-1])))
            if len(self._pieces[-1]) < _PIECE:
                return
            self._pieces.append(_Piece())

    def __len__(self) -> int:
        return _PIECE * (len(self._pieces) - 1) + len(self._pieces[-1])

    def __iter__(self) -> Iterator[Any]:
        return (item for piece in self._pieces for item in piece)

    def __getitem__(self, at: Any) -> Any:
        """By a position from 0, or by a slice with no step."""
        if not isinstance(at, slice):
            return self._pieces[at // _PIECE][at % _PIECE]
        first, end, _ = at.indices(len(self))
        starts = range(first - first % _PIECE, end, _PIECE)
        return list(
            chain.from_iterable(self._pieces[each // _PIECE][max(first - each, 0) : end - each] for each in starts)
        )
