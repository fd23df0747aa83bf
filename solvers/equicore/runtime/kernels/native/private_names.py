"""The names of Numba's that the compiler relies on, and that Numba does not promise to keep."""

from pkgutil import resolve_name

_BY_OWNER = {
    "numba.core.caching": "InTreeCacheLocator.ensure_cache_path InTreeCacheLocator.get_source_stamp",
    "numba.core.cgutils": "alloca_once false_bit get_or_insert_function is_not_null is_null make_anonymous_struct "
    "pointer_add true_bit voidptr_t",
    "numba.core.codegen": "JITCodeLibrary._finalize_final_module JITCodeLibrary._optimize_final_module "
    "JITCodeLibrary._optimize_functions JITCodeLibrary.enable_object_caching JITCPUCodegen._module_pass_manager",
    "numba.core.compiler": "Compiler Flags.forceinline Flags.no_compile Flags.no_rewrites Flags.nrt compile_extra",
    "numba.core.config": "BOUNDSCHECK CACHE_LOCATOR_CLASSES",
    "numba.core.cpu": "CPUContext.add_linking_libs CPUContext.call_conv CPUContext.call_internal "
    "CPUContext.get_dummy_value CPUContext.get_python_api CPUContext.make_helper",
    "numba.core.imputils": "lower_builtin",
    "numba.core.registry": "cpu_target",
    "numba.core.typing.templates": "AbstractTemplate infer_global signature",
}
NAMES = [f"{owner}:{name}" for owner, names in _BY_OWNER.items() for name in names.split()]


def first_missing() -> str | None:
    for name in NAMES:
        try:
            resolve_name(name)
        except (ImportError, AttributeError):
            return name.replace(":", ".")
    return None
