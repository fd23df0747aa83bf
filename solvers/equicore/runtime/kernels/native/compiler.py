"""Compiles an entry point from its annotations, with the kernels that it calls.

Left to itself, Numba optimises and assembles every function together with all that it calls, so a kernel five calls
deep is compiled five times. Here each is only translated, and LLVM works once, on the whole entry point.
"""

import gc
import hashlib
import typing
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding
from numba import types
from numba.core import caching, codegen, compiler
from numba.core.registry import cpu_target

import equicore.runtime.kernels.native.lanes  # noqa: F401  (it declares the lanes' operations)
from equicore.runtime.kernels import Kernel, helpers
from equicore.runtime.kernels.native.declaring import declare
from equicore.runtime.kernels.native.spans import Span
from equicore.runtime.kernels.native.workspace import TWINS
from equicore.runtime.kernels.workspace import Workspace

# Kernels need no reference counts, and never divide by zero.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "no_rewrites": True}
_SCALARS = {int: types.int64, bool: types.boolean, float: types.float64, Workspace: Span("int64")}
_declared: set[Kernel] = set()
_dispatchers: list[Any] = []  # they own the compiled code


def build(function: Kernel, folder: Path | None, announce: Callable[[], object]) -> Kernel:
    """From the cache in `folder` if it is there. If not, `announce` is called first, and may raise to prevent it."""
    for called, body in ({helper: helper for helper in helpers} | TWINS).items():
        if called not in _declared:
            _declared.add(called)
            _declare_helper(called, body)
    dispatcher = numba.njit(nogil=True, pipeline_class=partial(_Pipeline, announce), **_OPTIONS)(function)
    if folder is not None:
        _cache_in(dispatcher, folder)
    hints = typing.get_type_hints(function, include_extras=True)
    signature = tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")
    with suppress(OSError), _no_collections():  # a cache that cannot be written fails only after the kernel is ready
        dispatcher.compile(signature)
    _dispatchers.append(dispatcher)
    return typing.cast(Kernel, dispatcher.overloads[signature].entry_point)


@contextmanager
def _no_collections() -> Iterator[None]:
    """Numba makes millions of objects, which the collector would go through again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _numba_type(hint: Any) -> Any:
    if hint in _SCALARS:
        return _SCALARS[hint]
    if typing.get_origin(hint) is typing.Annotated:
        return Span(hint.__metadata__[0])
    fields = typing.get_type_hints(hint, include_extras=True).values()
    return types.BaseTuple.from_types([_numba_type(field) for field in fields], hint)


def _declare_helper(called: Kernel, body: Kernel) -> None:
    @declare(called, lambda *kinds: _translate(body, kinds).signature.return_type)
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        translated = _translate(body, signature.args)
        context.add_linking_libs([translated.library])
        return context.call_internal(builder, translated.fndesc, signature, arguments)


@cache
def _translate(function: Kernel, kinds: tuple[Any, ...]) -> Any:
    flags = compiler.Flags()
    flags.nrt, flags.error_model, flags.forceinline = False, "numpy", helpers[function]
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = flags.no_rewrites = True
    library = _Part(cpu_target.target_context.codegen(), function.__name__)
    contexts = cpu_target.typing_context, cpu_target.target_context
    return compiler.compile_extra(*contexts, function, kinds, None, flags, {}, library)


class _Library(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout  # noqa: SLF001  (as the method that this replaces does)


class _Part(_Library):
    def _optimize_final_module(self) -> None:
        """The entry point's library will."""

    def _finalize_final_module(self) -> None:
        self._finalized = True
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage == binding.Linkage.external:
                function.linkage = "linkonce_odr"  # Numba would make a copy to do this


class _Whole(_Library):
    is_elementwise = False  # other kernels use lanes, and vectorising their short loops would only take time

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == binding.Linkage.linkonce_odr:
                function.linkage = "internal"  # so that LLVM may drop what it has inlined, and unused arguments
        passes, builder = self._codegen._module_pass_manager(loop_vectorize=self.is_elementwise)  # noqa: SLF001
        passes.run(self._final_module, builder)


class _Pipeline(compiler.Compiler):  # type: ignore[misc]
    def __init__(
        self, announce: Callable[[], object], typer: Any, context: Any, _: None, signature: Any, *rest: Any
    ) -> None:
        announce()
        library = _Whole(context.codegen(), "entry")
        library.is_elementwise = Span("float64") in signature
        library.enable_object_caching()
        super().__init__(typer, context, library, signature, *rest)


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
