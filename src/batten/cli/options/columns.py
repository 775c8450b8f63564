"""The options for the columns of samples, which the commands that sample share."""

from dataclasses import dataclass
from typing import Annotated, Any

from batten.cli.options.declaring import names, numbers, option


def _column(metavar: str, help: str, *flags: str) -> Any:
    return option("Columns", metavar, help, *flags)


@dataclass(frozen=True)
class Columns:
    """The fields of a `Sampler`, as they are typed."""

    measures: Annotated[
        list[str] | None,
        _column(
            "NAMES",
            "Add any of distance, parameter, tangent, normal, heading, curvature, torsion, frame "
            "and quaternion; with times, speed, velocity and acceleration. Put commas between.",
            "--with",
        ),
    ] = None
    up: Annotated[str | None, _column("X,Y,Z", "Where the first frame's normal points.")] = None
    keep_up: Annotated[
        bool, _column("", "Keep every frame's normal near --up, by default z.", "--keep-up")
    ] = False
    angles: Annotated[
        list[str] | None, _column("NAMES", "Input columns that wrap: yaw, yaw:deg or yaw:rad.")
    ] = None
    hold: Annotated[
        list[str] | None,
        _column("NAMES", "Input columns that must not be blended, such as a gear."),
    ] = None
    smooth_rotations: Annotated[
        bool,
        _column("", "Turn quaternions with no jump in angular velocity.", "--smooth-rotations"),
    ] = False

    def fields(self) -> dict[str, Any]:
        lists = {name: names(getattr(self, name)) for name in ("measures", "angles", "hold")}
        return vars(self) | lists | {"up": numbers(self.up, "--up")}
