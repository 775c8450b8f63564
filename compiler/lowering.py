"""From a module of kernels to LLVM's code for them, with Numba as the front end and no more.

Each kernel gets an entry, `int32 entry(int64 *words)`. An array takes a word for its address and
one for each extent, and a scalar takes one. The results come back in the first words, and the
entry returns 0 unless the kernel raised.
"""

from functools import cache
from importlib import import_module

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from batten.kernels.runtime import jit
from batten.kernels.runtime.compiling.dispatch import Kernel

_WORD = ir.IntType(64)


class _Unoptimised(JITCodeLibrary):
    """Only gathers code. Numba's own would optimise each helper again in each of its callers, and
    for the processor of this machine."""

    def add_ir_module(self, module):
        for function in module.functions:
            function.attributes.discard("optsize")  # That is for a short first run.
        super().add_ir_module(module)

    def _optimize_functions(self, module):
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self):
        pass

    def _finalize_final_module(self):
        self._finalized = True

    def get_pointer_to_function(self, name):
        return 0


@cache
def _front_end():
    """Numba's context, changed for good: nothing that this process compiles can be run in it."""
    context = cpu_target.target_context
    context.refresh()
    context.codegen()._library_class = _Unoptimised
    context.codegen().set_env = lambda *_: None
    Kernel.called_from_python = False
    return context


def kernels_of(module_name):
    """The kernels that a module defines, by their full names."""
    jit.SPECIALISE = True  # A module reads this when it is imported.
    return {
        f"{module_name}.{each.__name__}": each
        for each in vars(import_module(module_name)).values()
        if isinstance(each, Kernel) and each.py_func.__module__ == module_name
    }


@global_compiler_lock
def lower(kernels):
    """LLVM's code for any processor, in which each kernel's entry has the kernel's full name."""
    context = _front_end()
    library = context.codegen().create_library("kernels")
    entries = context.create_module("entries")
    for name, kernel in kernels.items():
        kernel.compile()
        (compiled,) = kernel.overloads.values()
        library.add_linking_library(compiled.library)
        _add_entry(context, entries, name, compiled)
    library.add_ir_module(entries)
    library.finalize()
    return library.get_llvm_str()


def _add_entry(context, module, name, compiled):
    entry = ir.Function(module, ir.FunctionType(cgutils.int32_t, [_WORD.as_pointer()]), name)
    builder = ir.IRBuilder(entry.append_basic_block())

    def words():
        word = entry.args[0]
        while True:
            yield word
            word = builder.gep(word, [_WORD(1)])

    result_type, argument_types = compiled.signature.return_type, compiled.signature.args
    given = words()
    arguments = [_argument(context, builder, kind, given) for kind in argument_types]
    function = context.declare_function(module, compiled.fndesc)
    status, result = context.call_conv.call_function(
        builder, function, result_type, argument_types, arguments
    )
    several = isinstance(result_type, types.BaseTuple)
    results = cgutils.unpack_tuple(builder, result) if several else [result]
    for value, word in zip(results if result_type != types.none else [], words(), strict=False):
        narrow = value.type == cgutils.bool_t
        builder.store(builder.zext(value, _WORD) if narrow else builder.bitcast(value, _WORD), word)
    builder.ret(builder.zext(status.is_error, cgutils.int32_t))


def _argument(context, builder, kind, words):
    """A scalar, or an array over the caller's memory, from the next words."""
    word = builder.load(next(words))
    if kind == types.boolean:
        return builder.trunc(word, cgutils.bool_t)
    if not isinstance(kind, types.Array):
        return builder.bitcast(word, context.get_value_type(kind))
    array = context.make_array(kind)(context, builder)
    extents = [builder.load(next(words)) for _ in range(kind.ndim)]
    strides = [_WORD(context.get_abi_sizeof(context.get_data_type(kind.dtype)))]
    for extent in extents[:0:-1]:
        strides.insert(0, builder.mul(strides[0], extent))
    data = builder.inttoptr(word, array.data.type)
    context.populate_array(
        array, data=data, shape=extents, strides=strides, itemsize=strides[-1], meminfo=None
    )
    return array._getvalue()
