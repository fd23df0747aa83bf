"""The light distribution, `equicore-client`, has the library without its larger dependencies."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec

FULL_INSTALL = "install the full distribution, equicore, in place of equicore-client"


@cache
def is_installed(module: str) -> bool:
    return find_spec(module) is not None


@contextmanager
def needed_for(purpose: str) -> Iterator[None]:
    """Says what to install, if an import within it fails."""
    try:
        yield
    except ModuleNotFoundError as error:
        name = (error.name or "").partition(".")[0]
        raise ModuleNotFoundError(f"{purpose} needs {name}: pip install {name}, or {FULL_INSTALL}", name=name) from None
