"""Tells Numba the type of a function's result, and what code to emit for a call."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_builtin
from numba.core.typing.templates import AbstractTemplate, infer_global, signature

Emit = Callable[[Any, Any, Any, Any], Any]  # from Numba's context, an IR builder, the signature and the arguments

INT32, INT64 = ir.IntType(32), ir.IntType(64)


def widened(kind: Any) -> Any:
    return types.int64 if isinstance(kind, types.Integer) else types.unliteral(kind)


def declare(function: Any, result: Any, *parameters: Any) -> Callable[[Emit], Emit]:
    """`parameters` are classes of types; if there are none, any will do. `result` may be a function of the types."""

    class Template(AbstractTemplate):  # type: ignore[misc]
        def generic(self, arguments: tuple[Any, ...], _: object) -> Any:
            if parameters and (len(arguments) != len(parameters) or not all(map(isinstance, arguments, parameters))):
                return None
            kinds = tuple(map(widened, arguments))
            return signature(result if isinstance(result, types.Type) else result(*kinds), *kinds)

    infer_global(function)(Template)
    register: Callable[[Emit], Emit] = lower_builtin(function, *(parameters or [types.VarArg(types.Any)]))
    return register


def call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    """Call a function of LLVM's or of CPython's."""
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)
