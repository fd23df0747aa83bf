"""What the readers of packed files refuse: one that inflates too far, and one that is damaged."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from equicore.runtime.errors import GameTooLarge, InvalidGame

MAX_UNPACKED_BYTES = 256 << 20
_MAX_RATIO = 100  # real sheets pack 5 to 30 times
_HARMLESS_BYTES = 8 << 20


def check_unpacked_size(data: bytes) -> None:
    """The archive's own sizes bind, because `zipfile` unpacks no more than they say."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > min(MAX_UNPACKED_BYTES, max(_HARMLESS_BYTES, _MAX_RATIO * len(data))):
        raise GameTooLarge(
            f"the workbook unpacks to {unpacked:,} bytes; the limit is {MAX_UNPACKED_BYTES >> 20} MiB, and "
            f"{_MAX_RATIO} times its packed size. Save the sheet as CSV"
        )


@contextmanager
def reading_a(kind: str) -> Iterator[None]:
    """A damaged file can fail anywhere in the library that reads it."""
    try:
        yield
    except (InvalidGame, MemoryError, ModuleNotFoundError):
        raise
    except Exception as error:
        raise InvalidGame(f"it is not a readable {kind} ({type(error).__name__}: {str(error)[:200]})") from None
