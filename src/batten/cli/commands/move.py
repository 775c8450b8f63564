"""`batten move`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from batten.cli.many import Many
from batten.cli.options.building import Building
from batten.cli.options.columns import Columns
from batten.cli.options.declaring import File, number_or_word, numbers, option
from batten.cli.options.output import Output, Plot
from batten.cli.options.reading import Reading
from batten.cli.reporting import as_usage, note
from batten.messages import option as named

if TYPE_CHECKING:
    from batten.jobs.moving import Moving


def _limit(metavar: str, help: str, *flags: str) -> Any:
    return option("Limits", metavar, help, *flags)


@dataclass(frozen=True)
class MovingOptions:
    """The fields of a `Moving`, as they are typed."""

    speed: Annotated[str | None, _limit("V", "The top speed, or a column that holds it.")] = None
    acceleration: Annotated[float | None, _limit("A", "How fast the speed may rise.")] = None
    braking: Annotated[
        float | None, _limit("A", "How fast it may fall: by default the same; inf is no limit.")
    ] = None
    lateral: Annotated[float | None, _limit("A", "The most acceleration sideways.")] = None
    grip: Annotated[float | None, _limit("A", "The most acceleration in all.")] = None
    axis_speed: Annotated[
        str | None, _limit("V,V", "Each coordinate's top speed: one for all, or one each.")
    ] = None
    axis_acceleration: Annotated[str | None, _limit("A,A", "The same for their accelerations.")] = (
        None
    )
    jerk: Annotated[
        float | None, _limit("J", "How fast the acceleration along the path may change.")
    ] = None
    start_speed: Annotated[float, _limit("V", "The speed at the start (default 0).")] = 0
    end_speed: Annotated[float, _limit("V", "The speed at the end (default 0).")] = 0
    lap: Annotated[
        bool, _limit("", "On a closed curve, end at the speed of the start.", "--lap")
    ] = False
    stops: Annotated[str | None, _limit("D,D", "Distances at which to come to rest.")] = None
    rate: Annotated[
        float | None, option("Samples", "HZ", "So many a second from the start, and the end.")
    ] = None
    count: Annotated[
        int | None, option("Samples", "N", "This many on each curve.", "-n", "--count")
    ] = None

    def moving(self, columns: Columns) -> "Moving":
        from batten.jobs.moving import Moving

        parsed: dict[str, Any] = {
            "speed": number_or_word(self.speed),
            "axis_speed": _for_axes(self.axis_speed, "--axis-speed"),
            "axis_acceleration": _for_axes(self.axis_acceleration, "--axis-acceleration"),
            "stops": numbers(self.stops, "--stops") or (),
        }
        with as_usage():
            return Moving(**vars(self) | parsed, **columns.fields())


def move(
    file: File = None,
    *,
    options: MovingOptions,
    carried: Columns,
    output: Output,
    plot: Plot = None,
    building: Building,
    reading: Reading,
    many: Many,
) -> None:
    """Go along the curve as fast as some limits allow, and sample that at even times."""
    if totals := many.run(options.moving(carried), file, reading, building, output, plot):
        note(_report(totals))


def _for_axes(text: str | None, flag: str) -> float | list[float] | None:
    if (values := numbers(text, flag, finite=False)) is None:
        return None
    return list(values) if len(values) > 1 else values[0]


def _report(totals: Mapping[str, float]) -> str:
    """The duration, and for what share of it each limit is the one that holds the motion back."""
    from batten.jobs.moving import CURVES, DURATION
    from batten.motion.limits import NAMES

    duration, count = totals[DURATION], totals[CURVES]
    each = f" in all, for {count:,} curves" if count > 1 else ""
    shares = (f"{named(name)} {totals[name] / duration:.0%}" for name in NAMES if name in totals)
    return f"duration {duration:.6g} s{each}; the share of it at each limit: {', '.join(shares)}"
