"""Sets of points that come with the package. CREDITS.md, beside them, has their licence."""

from importlib.resources import files

import numpy as np

from batten.arrays import Floats
from batten.errors import check_choice
from batten.messages import option

EXAMPLES = tuple(f"haron-{number}" for number in range(1, 7))


def example(name: str) -> Floats:
    """Points in the plane that are hard to interpolate well: "haron-1" to "haron-6".

    They are the data sets of Haron, Rehman, Adi, Lim and Saba, "Parameterization Method on B-Spline
    Curve" (2012), used under the Creative Commons Attribution License.

    >>> example("haron-5").shape
    (6, 2)
    """
    check_choice(option("example"), name, EXAMPLES)
    rows = files(__name__).joinpath(f"{name}.csv").read_text(encoding="ascii").splitlines()
    return np.loadtxt(rows, delimiter=",", skiprows=1)
