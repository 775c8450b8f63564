"""The build backend: Hatchling, with a hook that adds the extension or else asks for Numba.

A wheel's dependencies are known only once it is built, so no metadata is offered beforehand.
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from hatchling import build as hatchling
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

from compiler.toolchain import PLATFORM, obstacle

NUMBA_TO_BUILD = "numba>=0.68,<0.69"
"""`lowering` reaches into Numba, so only a version that the tests have passed with will do."""

build_editable = hatchling.build_editable
build_sdist = hatchling.build_sdist
build_wheel = hatchling.build_wheel
get_requires_for_build_editable = hatchling.get_requires_for_build_editable
get_requires_for_build_sdist = hatchling.get_requires_for_build_sdist


def get_requires_for_build_wheel(config_settings=None):
    for_extension = [] if obstacle() else [NUMBA_TO_BUILD, "numpy>=2.0"]
    return [*hatchling.get_requires_for_build_wheel(config_settings), *for_extension]


class KernelHook(BuildHookInterface):
    def initialize(self, version, build_data):
        self._folder = TemporaryDirectory()
        if reason := "the install is editable" if version == "editable" else obstacle():
            self.app.display_warning(
                f"batten: the kernels are not compiled now, because {reason}. "
                "This build depends on Numba, which compiles them on first use."
            )
            build_data["dependencies"] += self.metadata.core.optional_dependencies["numba"]
            return
        self.app.display_info("batten: compiling the kernels, which takes a minute or two")
        extension = Path(self._folder.name, "_native.abi3.so")
        compile_kernels(Path(self.root, "src"), extension)
        build_data["force_include"][str(extension)] = f"batten/kernels/runtime/{extension.name}"
        build_data["tag"] = f"cp311-abi3-{PLATFORM.replace('-', '_')}"
        build_data["pure_python"] = False

    def finalize(self, version, build_data, artifact_path):
        self._folder.cleanup()


def compile_kernels(source, extension):
    """Build from the package in `source`, in a process that none of the user's settings reach."""
    settings = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
    folders = [source, Path(__file__).parents[1], settings.get("PYTHONPATH")]
    settings["PYTHONPATH"] = os.pathsep.join(str(folder) for folder in folders if folder)
    settings["BATTEN_KERNELS"] = "numba"
    command = [sys.executable, "-m", "compiler.extension", extension]
    if subprocess.run(command, env=settings).returncode:
        raise RuntimeError(
            "batten's kernels did not compile, for the reason above. "
            "With BATTEN_KERNELS=numba the build leaves that to Numba, on first use."
        )
