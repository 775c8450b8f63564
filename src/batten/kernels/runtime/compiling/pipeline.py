"""Numba's compiler, asked for compact code.

Left alone, LLVM unrolls every loop over a degree or a dimension eight times, though few of them run
more than four. That makes the first run half as long again.
"""

from typing import Any

from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering


class _CompactLower(Lower):  # type: ignore[misc]
    def setup_function(self, description: Any) -> None:
        super().setup_function(description)
        self.function.attributes.add("optsize")


class _CompactLowering(NativeLowering):  # type: ignore[misc]
    _name = "batten_compact_lowering"
    lowering_class = _CompactLower


register_pass(mutates_CFG=True, analysis_only=False)(_CompactLowering)


class CompactCompiler(CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [
            (_CompactLowering if step is NativeLowering else step, title)
            for step, title in pipeline.passes
        ]
        pipeline.finalize()
        return [pipeline]
