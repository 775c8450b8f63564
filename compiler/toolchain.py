"""The C compiler, and whether the extension can be built here at all."""

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from tempfile import TemporaryDirectory

PLATFORM = "linux-x86_64"
"""The only one on which the extension has been tried."""


def compile_command(sources, target, *include_folders):
    compiler = os.environ.get("CC") or shutil.which("cc") or shutil.which("gcc") or "clang"
    includes = [f"-I{folder}" for folder in (*include_folders, sysconfig.get_path("include"))]
    flags = ["-O2", "-shared", "-fPIC", "-fvisibility=hidden", "-Wl,-z,noexecstack"]
    return [*shlex.split(compiler), *flags, *includes, *sources, "-lm", "-o", target]


def obstacle():
    """Why the extension is not to be built, or None."""
    if os.environ.get("BATTEN_KERNELS", "").strip().lower() == "numba":
        return "BATTEN_KERNELS asks for Numba"
    if sysconfig.get_platform() != PLATFORM or sys.maxsize < 2**32:
        return f"that has only been tried on 64-bit {PLATFORM}"
    if sys.implementation.name != "cpython" or sysconfig.get_config_var("Py_GIL_DISABLED"):
        return "this Python lacks CPython's stable ABI"
    with TemporaryDirectory() as folder:
        probe = Path(folder, "probe.c")
        probe.write_text("#include <Python.h>\n#include <cpuid.h>\n")
        command = compile_command([probe], probe.with_suffix(".so"))
        try:
            subprocess.run(command, check=True, capture_output=True)
        except (OSError, subprocess.CalledProcessError):
            return "there is no working C compiler, or Python's headers are missing"
    return None
