"""Turns a kernel and its helpers into one piece of machine code.

Numba would optimise each helper and make machine code of it, and again for every caller. Here it
only translates, and LLVM works once, on the whole kernel.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite.binding as llvm
from numba import types
from numba.core import (
    codegen,
    compiler,
    compiler_machinery,
    imputils,
    registry,
    typed_passes,
    untyped_passes,
)
from numba.core.compiler_lock import global_compiler_lock
from numba.core.typing.templates import AbstractTemplate
from numba.extending import lower_builtin, register_model, typeof_impl

from pace.compiled import mode
from pace.compiled.calling import Code
from pace.compiled.jit import Builtin, Helper
from pace.compiled.lowering.entry import entry_module
from pace.compiled.lowering.references import Model, Reference
from pace.compiled.lowering.signatures import intrinsic_of, type_of_kind, widened

_TARGET = registry.cpu_target
_OF_THE_SYSTEM = ("llvm.", "log", "exp", "pow", "sqrt", "floor", "mem")  # found without Numba


class _Constant(Reference):
    def load(self, context: Any, builder: Any, address: Any, kind: Any) -> Any:
        """A tuple never changes, so a load from it may leave a loop, whatever that stores."""
        value = builder.load(address)
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value


register_model(_Constant)(Model)


class _Translation(codegen.JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _Inference(typed_passes.NopythonTypeInference):
    """Lets a helper return part of an array, which Numba allows only with reference counts."""

    _name = "pace_type_inference"

    def run_pass(self, state: Any) -> Any:
        context, state.targetctx = state.targetctx, state.targetctx.subtarget(enable_nrt=True)
        try:
            return super().run_pass(state)
        finally:
            state.targetctx = context


class _Pipeline(compiler.CompilerBase):
    """Numba's passes without those for closures, literals, array expressions and threads."""

    def define_pipelines(self) -> list[Any]:
        passes = compiler_machinery.PassManager("pace")
        for step in (
            untyped_passes.TranslateByteCode,
            untyped_passes.FixupArgs,
            untyped_passes.IRProcessing,
            untyped_passes.GenericRewrites,
            untyped_passes.ReconstructSSA,
            _Inference,
            typed_passes.PreLowerStripPhis,
            typed_passes.InlineOverloads,
            typed_passes.IRLegalization,
            typed_passes.NativeLowering,
            typed_passes.NoPythonBackend,
        ):
            passes.add_pass(step)
        passes.finalize()
        return [passes]


@cache
def _translated(function: Callable[..., Any], arguments: tuple[Any, ...], inline: bool) -> Any:
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.error_model, flags.nrt, flags.forceinline = "numpy", False, inline
    library = _Translation(_TARGET.target_context.codegen(), function.__qualname__)
    contexts = _TARGET.typing_context, _TARGET.target_context
    return compiler.compile_extra(
        *contexts, function, arguments, None, flags, {}, library, _Pipeline
    )


@typeof_impl.register(Helper)
def _typeof(helper: Helper, context: Any) -> Any:
    if mode.is_plain():
        return None  # Numba goes on to what `plain` has declared
    if isinstance(helper, Builtin):
        return _type_of_builtin(helper)
    return _type_of_helper(helper.function, helper.inline)


@cache
def _type_of_helper(function: Callable[..., Any], inline: bool) -> Any:
    class Template(AbstractTemplate):
        key = staticmethod(function)

        def generic(self, arguments: Any, keywords: Any) -> Any:
            return _translated(function, widened(arguments), inline).signature

    @lower_builtin(function, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        result = _translated(function, tuple(signature.args), inline)
        context.add_linking_libs([result.library])
        value = context.call_internal(builder, result.fndesc, signature, arguments)
        return imputils.impl_ret_untracked(context, builder, signature.return_type, value)

    return types.Function(Template)


@cache
def _type_of_builtin(builtin: Builtin) -> Any:
    intrinsic = intrinsic_of(builtin)
    _TARGET.typing_context.refresh()
    return _TARGET.typing_context.resolve_value_type(intrinsic)


@global_compiler_lock
def load_runtime() -> None:
    _TARGET.target_context.refresh()


@global_compiler_lock
def compile_kernel(function: Callable[..., Any], kinds: Any, symbol: str) -> Code:
    result = _translated(function, tuple(map(_Constant.passed, type_of_kind(kinds))), False)
    entry, takes, gives = entry_module(result, symbol)
    module = llvm.parse_assembly(str(entry))
    result.library._ensure_finalized()
    module.link_in(result.library._final_module, preserve=True)
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name != symbol:
            value.linkage = "internal"
    # Merged into the entry, which writes the tuples, it could not take them for constant.
    module.get_function(result.fndesc.mangled_name).add_function_attribute("noinline")
    generator = _TARGET.target_context.codegen()
    passes, builder = generator._module_pass_manager()
    passes.run(module, builder)
    outside = [
        value.name
        for value in (*module.functions, *module.global_variables)
        if value.is_declaration
    ]
    needs_numba = not all(name.startswith(_OF_THE_SYSTEM) for name in outside)
    gives_tuple = isinstance(result.signature.return_type, types.BaseTuple)
    return Code(symbol, takes, gives, gives_tuple, needs_numba, generator._tm.emit_object(module))
