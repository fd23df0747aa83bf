"""The only module that imports Numba: it compiles entry points from their annotations."""

import hashlib
import os
import sys
import typing
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding, ir
from numba import types
from numba.core import caching, cgutils
from numba.extending import intrinsic, overload, register_jitable

from equicore.runtime.kernels import cache_folders, helpers, prefetch
from equicore.runtime.kernels.cache_folders import MANIFEST

Kernel = Callable[..., Any]

# Kernels allocate nothing, so they need no reference counts. Nor do they divide by zero.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_registered: set[Kernel] = set()


def build(functions: list[Kernel], root: Path | None, announce: Callable[[str], object]) -> dict[Kernel, Kernel]:
    """Compile `functions`, using a cache under `root` as far as it can be read or written."""
    _register_helpers()
    folder = _usable(root / _machine_key()) if root else None
    with _exclusive(folder):
        try:
            is_damaged = folder is not None and cache_folders.remove_damage(folder)
        except OSError:
            folder = None
        if folder is None:
            announce("compiling kernels, with no writable cache (set EQUICORE_CACHE_DIR); under a minute")
        elif not (folder / MANIFEST).exists():
            announce("compiling kernels, once for this install; it takes under a minute")
        elif is_damaged:
            announce("compiling kernels whose cached files were damaged")
        built = {function: _compile(function, folder) for function in functions}
        if folder is not None:
            cache_folders.seal(folder)
    return built


def _register_helpers() -> None:
    for helper in helpers:
        if helper not in _registered:
            register_jitable(forceinline=True, **_OPTIONS)(helper)
            _registered.add(helper)


def _compile(function: Kernel, folder: Path | None) -> Kernel:
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    if folder is not None:
        _cache_in(dispatcher, folder)
    hints = typing.get_type_hints(function, include_extras=True)
    hints.pop("return")
    for weight in (types.int32, types.int64):
        # A cache that cannot be written fails only after the kernel is ready.
        with suppress(OSError):
            dispatcher.compile(tuple(_numba_type(hint, weight) for hint in hints.values()))
    dispatcher.disable_compile()
    return typing.cast(Kernel, dispatcher)


def _numba_type(hint: Any, weight: Any) -> Any:
    if hint in (int, bool):
        return types.int64 if hint is int else types.boolean
    if typing.get_origin(hint) is typing.Annotated:
        name = hint.__metadata__[0]
        if name == "bytes":
            return types.Array(types.uint8, 1, "C", readonly=True)
        return (weight if name == "weight" else getattr(types, name))[::1]
    fields = typing.get_type_hints(hint, include_extras=True).values()
    return types.BaseTuple.from_types([_numba_type(field, weight) for field in fields], hint)


def _machine_key() -> str:
    features = binding.get_host_cpu_features().flatten()
    settings = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    facts = (sys.version, numba.__version__, binding.get_host_cpu_name(), features, settings)
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


def _usable(folder: Path) -> Path | None:
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK) or (folder / MANIFEST).exists():
            return folder
    return None


@contextmanager
def _exclusive(folder: Path | None) -> Iterator[None]:
    """Let processes that start together compile once between them."""
    with ExitStack() as stack:
        if folder is not None and sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                fcntl.flock(stack.enter_context((folder / "lock").open("w")), fcntl.LOCK_EX)
        yield


class Locator(caching.InTreeCacheLocator):  # type: ignore[misc]
    """Tells Numba to cache in our folder, even a read-only one, and to judge sources by content."""

    folder = ""

    def __init__(self, function: Kernel, source: str) -> None:
        super().__init__(function, source)
        self._cache_path = self.folder

    def ensure_cache_path(self) -> None:
        """The folder exists already."""

    def get_source_stamp(self) -> bytes:
        return hashlib.sha256(Path(self._py_file).read_bytes()).digest()


def _cache_in(dispatcher: Any, folder: Path) -> None:
    Locator.folder = str(folder)
    previous = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.Locator"
    try:
        dispatcher.enable_caching()
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = previous


def _emit_prefetch(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    position = context.cast(builder, arguments[1], signature.args[1], types.intp)
    address = builder.bitcast(builder.gep(data, [position]), cgutils.voidptr_t)
    word = ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
    read, keep_in_all_caches, data_cache = word(0), word(3), word(1)
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(function, [address, read, keep_in_all_caches, data_cache])
    return context.get_dummy_value()


_native_prefetch = intrinsic(lambda _, array, position: (types.void(array, position), _emit_prefetch))
overload(prefetch, jit_options={"forceinline": True, **_OPTIONS})(
    lambda array, position: lambda array, position: _native_prefetch(array, position)
)
