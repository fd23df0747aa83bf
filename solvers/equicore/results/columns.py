"""The way from a result to the arrays behind it."""

from typing import Generic, TypeVar

Columns = TypeVar("Columns")


class Backed(Generic[Columns]):
    """A result that makes Python objects from its columns only on access."""

    def __init__(self, columns: Columns) -> None:
        self._columns = columns


def columns_of(result: Backed[Columns]) -> Columns:
    return result._columns  # noqa: SLF001  (the one way in, so that no public attribute is needed)
