"""What the name of a column says about it."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from batten.features import vocabulary

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W\d_]+")

_LETTERS = str.maketrans({"ł": "l", "ø": "o", "æ": "ae", "ß": "ss"})

_LENGTH_UNITS = "nm|um|µm|μm|mm|cm|m|km|ft|inch|px|pixels?|(?:milli|centi|kilo)?met(?:er|re)s?|feet"
_FILLER = re.compile(rf"{_LENGTH_UNITS}|in|µ|μ|deg|degrees?|dd|wgs|84|axis|val|value|coord\w*")
_RUN_TOGETHER = re.compile(
    r"(t|p|c|pos|coord)?([xyz])(pos|coord|val|mm|cm|m)?|(q|quat)([wxyz])"
    r"|(gps|gnss|geo)?(lat|lon|long|lng|latitude|longitude)(deg|dd|wgs)?"
)
_RESTATED = {"lon": ("x", "e"), "lat": ("y", "n")}
"""In `x_lon` and `Latitude N`, the letter adds nothing."""

_AXIS_PREFIX = re.compile(r"^axis(?=[-_ ]?\d+$)", re.IGNORECASE)

_AXES = {
    "x": "x",
    "east": "x",
    "easting": "x",
    "eastings": "x",
    "y": "y",
    "z": "z",
    "w": "w",
    "north": "y",
    "northing": "y",
    "northings": "y",
    "up": "z",
    **dict.fromkeys(["lon", "long", "lng", "longitude"], "lon"),
    **dict.fromkeys(["lat", "latitude"], "lat"),
}
# These count only in a name with no English axis: x_est is an estimate, not the east.
_OTHER_AXES = {
    **dict.fromkeys([*vocabulary.LONGITUDE, *vocabulary.LENGTH], "lon"),
    **dict.fromkeys([*vocabulary.LATITUDE, *vocabulary.BREADTH], "lat"),
    **dict.fromkeys(vocabulary.EAST, "x"),
    **dict.fromkeys(vocabulary.NORTH, "y"),
    "down": "down",
}
_POSITION = re.compile(
    r"[ptc]|pos|pose|position|point|pt|translation|loc|location|cent(er|re)|utm|gps"
)
_ROTATION = re.compile(r"q|quat|quaternion|orientation|rot|rotation")
_DIRECTION = re.compile(
    r"tangent|normal|binormal|[abdnv]|vel|velocity|speed|acc|accel|acceleration|gyro|mag|force"
    r"|angular|linear|dir|direction|err|error|std|sd|sigma|var|scale"
)
_INDEX = re.compile(
    r"|i|n|no|nr|num|number|idx|index( level \d+)?|unnamed \d+|row|seq|frame|step|point|pt|node"
    r"|(\w+ )?(id|name|label|no|number)|curve"
    r"|t|t (s|ms|ns)|date|(\w+ )?(time|timestamp|stamp)( \w+)?"
)
_ID = re.compile(r"(\w+ )*(id|uid|uuid|name|label|code)")
_TIME = re.compile(rf"t|t [mnu]?s|(\w+ )?({'|'.join(vocabulary.TIME)})( \w+)?")
_DATE = re.compile(rf"(\w+ )?({'|'.join(vocabulary.DATE)})( \w+)?")
_BESIDE_ELEVATION = re.compile(r"gps|gnss|a?msl|asl|geo|enhanced|pos|position|location|ft|u|nn")
_MEASURE = re.compile(
    r"s|distance|parameter|station|chainage|curvature|torsion|heading|speed"
    r"|(tangent|normal|binormal) [xyz]? ?\d*"
)


class _Component(NamedTuple):
    """`pos_x [m]` is the x component of the vector `("pos",)`."""

    vector: tuple[str, ...]
    axis: str


@lru_cache(maxsize=1024)
def plain_name(name: str) -> str:
    """A name in lower case, without its unit and its punctuation.

    >>> plain_name("Y (mm)"), plain_name("x_m"), plain_name("trackWidth")
    ('y', 'x', 'track width')
    """
    words = words_of(name)
    return " ".join([word for word in words if not _FILLER.fullmatch(word)] or words)


def length_unit(name: str) -> str:
    """The short unit of length that a name ends with, if any."""
    found = re.search(r"[\s_(\[/](nm|[uµμmck]?m|in|ft|[Ff]eet)[)\]]?$", name)
    return re.sub("[µμ]", "u", found[1]).lower().replace("feet", "ft") if found else ""


def is_index(name: str) -> bool:
    """Whether a column counts, labels or times the rows."""
    return _INDEX.fullmatch(plain_name(name)) is not None


def is_id(name: str) -> bool:
    """Whether a column's cells are names, however much they look like numbers."""
    return _ID.fullmatch(plain_name(name)) is not None


def names_time(name: str) -> bool:
    return _TIME.fullmatch(plain_name(name)) is not None


def names_date(name: str) -> bool:
    return _DATE.fullmatch(plain_name(name)) is not None


def elevation_name(names: Iterable[str]) -> str:
    """The name that is likeliest to mean the height above the sea, if any does.

    >>> elevation_name(["speed", "z", "Höhe (m)", "altitude_error"])
    'Höhe (m)'
    """
    known = {
        " ".join(
            word for word in plain_name(name).split() if not _BESIDE_ELEVATION.fullmatch(word)
        ): name
        for name in reversed(list(names))
    }
    return next((known[word] for word in vocabulary.ELEVATION if word in known), "")


def may_be_a_size(name: str) -> bool:
    """Whether a name for longitude or latitude is also the word for a length or a breadth."""
    return plain_name(name) in (*vocabulary.LENGTH, *vocabulary.BREADTH)


def points_down(name: str) -> bool:
    """Whether a third coordinate is the last of north, east and down."""
    component = _component(name)
    return component.axis == "down" if component else plain_name(name) == "d"


def up_for_down(name: str) -> str:
    """The name of the opposite axis.

    >>> up_for_down("pos_down [m]"), up_for_down("Down"), up_for_down("D (m)")
    ('pos_up [m]', 'Up', 'U (m)')
    """
    opposite = {"down": "up", "Down": "Up", "DOWN": "UP", "d": "u", "D": "U"}
    return re.sub(r"down|Down|DOWN|^[dD]", lambda word: opposite[word[0]], name)


def is_measure(name: str) -> bool:
    """Whether a column holds something measured along a curve, as batten's own output may."""
    return _MEASURE.fullmatch(plain_name(name)) is not None


def geographic_axis(name: str) -> str:
    """`"lon"`, `"lat"`, or nothing."""
    component = _component(name)
    return component.axis if component and component.axis in ("lon", "lat") else ""


def names_hemisphere(name: str) -> bool:
    """As `N/S` and `lon_dir` may."""
    pattern = r"n ?s|e ?w|.*\b(hem\w*|lat|lon|lng|latitude|longitude)\b.*"
    return re.fullmatch(pattern, plain_name(name)) is not None


def without_far_hemisphere(name: str) -> str:
    """The rest of a name for degrees south or west; nothing for any other name.

    >>> without_far_hemisphere("Longitude (°W)"), without_far_hemisphere("Longitude (E/W)")
    ('Longitude', '')
    """
    found = re.fullmatch(
        r"(\w{1,80}?)[ _(\[°]{1,4}(?:deg\w*? ?)?(S|W|[Ss]outh|[Ww]est)[)\]]?", name
    )
    axis = found and ("lat" if found[2][0] in "Ss" else "lon")
    return found[1] if found and geographic_axis(found[1]) == axis else ""


def coordinate_groups(names: Sequence[str]) -> list[tuple[int, ...]]:
    """The columns with the best claim to be coordinates, in x, y, z order; several if they tie.

    >>> coordinate_groups(["id", "Y (mm)", "X (mm)", "tangent_x", "tangent_y"])
    [(2, 1)]
    """
    ranked: dict[tuple[int, int], list[tuple[int, ...]]] = defaultdict(list)
    vectors = _vectors(names)
    bare = vectors.get((), {})
    for vector, members in vectors.items():
        if bare.keys() == {"z"} and members.keys() == {"x", "y"}:
            members = members | bare
        if members.keys() == {"x", "y", "down"}:
            members = members | {"z": members["down"]}
        if any(_DIRECTION.fullmatch(word) or _ROTATION.fullmatch(word) for word in vector):
            continue
        claim = 0 if not vector else 1 if any(map(_POSITION.fullmatch, vector)) else 2
        claim += "ref" in vector  # In EXIF, the hemisphere; elsewhere, what was aimed at.
        for kind, axes in enumerate([("x", "y", "z"), ("lon", "lat")]):
            found = [members[axis] for axis in axes if axis in members]
            if len(found) >= 2:
                groups = [tuple(one[0] for one in found), tuple(one[-1] for one in found)]
                ranked[claim, kind].extend(dict.fromkeys(groups))
    return ranked[min(ranked)] if ranked else _numbered_axes(names)


def names_coordinates(names: Sequence[str]) -> bool:
    return bool(coordinate_groups(names))


def names_an_axis(name: str) -> bool:
    return plain_name(name) in _AXES.keys() - {"w"}


def quaternion_groups(names: Iterable[str]) -> list[tuple[str, str, str, str]]:
    """The names of the columns that make up each quaternion, in the order x, y, z, w.

    >>> quaternion_groups(["timestamp", "q_RS_w []", "q_RS_x []", "q_RS_y []", "q_RS_z []"])
    [('q_RS_x []', 'q_RS_y []', 'q_RS_z []', 'q_RS_w []')]
    """
    listed = list(names)
    groups = []
    for vector, members in _vectors(listed).items():
        if any(map(_ROTATION.fullmatch, vector)) and members.keys() >= set("xyzw"):
            x, y, z, w = (listed[members[axis][0]] for axis in "xyzw")
            groups.append((x, y, z, w))
    return groups


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with a number added to each repeat.

    >>> distinct(["a", "a", "a_2"])
    ['a', 'a_2', 'a_2_2']
    """
    repeats: dict[str, int] = {}
    for name in names:
        free = name
        while free in repeats:
            repeats[name] += 1
            free = f"{name}_{repeats[name]}"
        repeats[free] = 1
    return list(repeats)


def words_of(name: str) -> list[str]:
    """The words and numbers outside brackets, in lower case and without accents."""
    letters = unicodedata.normalize("NFD", _BRACKETED.sub(" ", name)).translate(_LETTERS)
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return [word.lower() for word in _WORD.findall(bare)]


def _component(name: str) -> _Component | None:
    words: list[str] = []
    for word in plain_name(name).split():
        parts = _RUN_TOGETHER.fullmatch(word)
        words.extend(filter(None, parts.groups()) if parts else [word])
    words = [word for word in words if not _FILLER.fullmatch(word)]
    for axes in (_AXES, {} if length_unit(name) and may_be_a_size(name) else _OTHER_AXES):
        for index in reversed(range(len(words))):
            if words[index] in axes:
                axis = axes[words.pop(index)]
                rest = (word for word in words if word not in _RESTATED.get(axis, ()))
                return _Component(tuple(rest), axis)
    return None


def _vectors(names: Sequence[str]) -> dict[tuple[str, ...], dict[str, list[int]]]:
    """For each vector, the columns that hold each of its axes."""
    vectors: dict[tuple[str, ...], dict[str, list[int]]] = defaultdict(dict)
    # A lone letter is a direction only beside its partner: n is more often a count.
    plain = [plain_name(name) for name in names]
    lettered = {"e", "n"} <= set(plain) and "x" not in plain
    compass = {"e": "x", "n": "y", "u": "z", "d": "down"} if lettered else {}
    for index, name in enumerate(names):
        if component := _component(compass.get(plain[index], name)):
            vectors[component.vector].setdefault(component.axis, []).append(index)
    return vectors


def _numbered_axes(names: Sequence[str]) -> list[tuple[int, ...]]:
    """x1, x2, ... or axis-0, axis-1, ...: the names of coordinates in any dimension."""
    places = {plain_name(_AXIS_PREFIX.sub("x", name)): index for index, name in enumerate(names)}
    first = 0 if "x 0" in places else 1
    found: list[int] = []
    while (name := f"x {first + len(found)}") in places:
        found.append(places[name])
    return [tuple(found)] if len(found) >= 2 else []
