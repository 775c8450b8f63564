"""Compiles every kernel into the extension: `python -m compiler.extension FILE`.

`batten` must be importable, with `BATTEN_KERNELS=numba`.
"""

import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import batten.kernels
from batten.kernels.runtime.route import source_checksum
from batten.kernels.runtime.threads import thread_count
from compiler.lowering import kernels_of, lower
from compiler.machine_code import INSTRUCTION_SETS, entry_symbol, object_code
from compiler.toolchain import compile_command

_MOST_WORKERS = 8  # Each compiles the common helpers for itself, so more would gain little.


def build_extension(target):
    modules = {name: kernels for name in _module_names() if (kernels := kernels_of(name))}
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        with ProcessPoolExecutor(min(thread_count(), _MOST_WORKERS), get_context("fork")) as pool:
            list(pool.map(_compile_module, modules, [folder] * len(modules)))
        kernels = {name: kernel for each in modules.values() for name, kernel in each.items()}
        (folder / "kernels.h").write_text(_header(kernels))
        sources = [Path(__file__).with_name("module.c"), *sorted(folder.glob("*.o"))]
        subprocess.run(compile_command(sources, target, folder, np.get_include()), check=True)


def _module_names():
    root = Path(batten.kernels.__file__).parent
    for path in sorted(root.rglob("*.py")):
        parts = path.relative_to(root).with_suffix("").parts
        yield ".".join(("batten.kernels", *parts)).removesuffix(".__init__")


def _compile_module(name, folder):
    kernels = kernels_of(name)
    llvm_code = lower(kernels)
    for each in INSTRUCTION_SETS:
        (folder / f"{name}.{each}.o").write_bytes(object_code(llvm_code, kernels, each))


def _header(kernels):
    """The tables that `module.c` reads."""
    declarations, rows = [], []
    for name, kernel in kernels.items():
        entries = [entry_symbol(name, each) for each in INSTRUCTION_SETS]
        declarations += [f"Entry {entry};" for entry in entries]
        arguments, results = kernel.declared
        slots = [f'{{"{key}", {k.item.upper()}, {k.rank}, "{k}"}}' for key, k in arguments.items()]
        fields = [
            f'METHOD("{kernel.__name__}"), "{name}"',
            f"{len(slots)}, (const Argument[]){_braces([*slots, '{0}'])}",
            f"{len(results)}, (const Item[]){_braces([*(k.item.upper() for k in results), '0'])}",
            f"(Entry *const[]){_braces(entries)}",
        ]
        rows.append(_braces(fields))
    most_words = max(
        sum(1 + kind.rank for kind in each.declared.arguments.values()) + len(each.declared.results)
        for each in kernels.values()
    )
    names = _braces(f'"{each}"' for each in INSTRUCTION_SETS)
    lines = [
        f'#define SOURCE_CHECKSUM "{source_checksum()}"',
        f"#define MOST_WORDS {most_words}",
        f"static const char *const INSTRUCTION_SETS[] = {names};",
        *declarations,
        f"static Kernel KERNELS[] = {_braces(rows)};\n",
    ]
    return "\n".join(lines)


def _braces(items):
    return "{" + ", ".join(items) + "}"


if __name__ == "__main__":
    build_extension(Path(sys.argv[1]))
