"""Arrow arrays of text that holds no NUL."""

from typing import Any

import numpy as np
import pyarrow as pa

from equicore.runtime.kernels import Array, Index

_MASKS = np.array([(1 << 8 * length) - 1 for length in range(9)], np.uint64)


def characters_of(texts: Any) -> tuple[Array, Array]:
    """The bytes of all cells, end to end; and where each cell begins, then where the last one ends."""
    _, offsets, data = texts.buffers()
    bounds = np.frombuffer(offsets, np.int32)[texts.offset : texts.offset + len(texts) + 1]
    return np.frombuffer(data or b"", np.uint8)[bounds[0] : bounds[-1]], bounds - bounds[0]


def distinct(pieces: list[Any]) -> tuple[Any, Index]:
    """The different texts in order of first appearance, and each cell's position among them."""
    words = [_as_words(piece) for piece in pieces]
    are_short = all(each is not None for each in words)
    encoded = pa.chunked_array(words if are_short else pieces).dictionary_encode().chunks
    texts = encoded[-1].dictionary  # which all the pieces share
    if are_short:
        texts = pa.array(texts.to_numpy().view("S8")).cast(pa.string())
    return texts, np.concatenate([piece.indices.to_numpy() for piece in encoded])


def _as_words(texts: Any) -> Array | None:
    """Each text as one 64-bit integer, which Arrow hashes several times faster; None if one is too long."""
    characters, bounds = characters_of(texts)
    lengths = np.diff(bounds)
    if lengths.max(initial=0) > 8:
        return None
    padded = np.concatenate((characters, np.zeros(8, np.uint8)))
    from_each_byte: Array = np.ndarray(len(characters) + 1, "<u8", padded, strides=(1,))
    words: Array = from_each_byte[bounds[:-1]] & _MASKS.take(lengths)
    return words
