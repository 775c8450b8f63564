"""From LLVM's code for some kernels to an object file for one instruction set."""

import math
import re

import llvmlite.binding as llvm

INSTRUCTION_SETS = {"sse2": "x86-64", "avx2": "x86-64-v3", "avx512": "x86-64-v4"}
"""With LLVM's names for them. Each holds the ones before it; `module.c` finds how many can run."""

# Python's `math` is named after the C library. The last three are defined in `module.c`.
_PROVIDED = {*dir(math), "rint", "round", "memcpy", "memmove", "memset"}
_PROVIDED |= {"numba_frexp", "numba_ldexp", "numba_attempt_nocopy_reshape"}
_ADDRESS_IN_THIS_PROCESS = "numba.dynamic.globals"  # As of a constant array too large to copy.
_SYMBOL = re.compile(r'@"?([\w.$]+)')


def entry_symbol(kernel_name, instruction_set):
    return f"{instruction_set}_{kernel_name.replace('.', '__')}"


def object_code(llvm_code, kernel_names, instruction_set):
    target = llvm.Target.from_triple(llvm.get_process_triple())
    machine = target.create_target_machine(
        INSTRUCTION_SETS[instruction_set], opt=3, reloc="pic", codemodel="small"
    )
    module = llvm.parse_assembly(llvm_code)
    _hide_all_but(module, kernel_names)
    options = llvm.create_pipeline_tuning_options(speed_level=3)
    # Lanes are the vector code. The loops that LLVM would vectorise are too short to gain.
    options.loop_vectorization = options.slp_vectorization = False
    builder = llvm.create_pass_builder(machine, options)
    builder.getModulePassManager().run(module, builder)
    _refuse_runtime(module, kernel_names)
    for name in kernel_names:
        entry = module.get_function(name)
        entry.name, entry.visibility = entry_symbol(name, instruction_set), "hidden"
    return machine.emit_object(module)


def _hide_all_but(module, kernel_names):
    """Then lanes never pass between instruction sets, which would hold them in other registers.

    An address stays in sight, or the optimiser would fold it into the code unnoticed.
    """
    for value in (*module.functions, *module.global_variables):
        kept = value.name in kernel_names or value.name.startswith(_ADDRESS_IN_THIS_PROCESS)
        if not kept and not value.is_declaration:
            value.linkage = "internal"


def _refuse_runtime(module, kernel_names):
    """Fail if a kernel would reach for anything that the extension does not hold."""
    values = {value.name: value for value in (*module.functions, *module.global_variables)}
    missing = {
        name
        for name, value in values.items()
        if name.startswith(_ADDRESS_IN_THIS_PROCESS)
        or (value.is_declaration and name not in _PROVIDED and not name.startswith("llvm."))
    }
    for kernel_name in kernel_names if missing else ():
        reached, waiting = set(), {kernel_name}
        while waiting:
            name = waiting.pop()
            reached.add(name)
            waiting |= (set(_SYMBOL.findall(str(values[name]))) & values.keys()) - reached
        if needs := ", ".join(sorted(reached & missing)):
            raise RuntimeError(f"kernel {kernel_name} needs Numba's runtime, for {needs}")
