"""A pandas series as a feature's column."""

from typing import Any

import numpy as np
import pandas as pd

from batten.features.columns import Column, Traits


def column_of(series: Any) -> Column:
    """Its type depends on the series' type alone, since a lazy frame shows no values."""
    kind = "O" if isinstance(series.dtype, pd.CategoricalDtype) else series.dtype.kind
    unit = "ns" if "ns" in str(series.dtype) else "us"
    if kind == "M":
        return np.array(pd.to_datetime(series, utc=True).dt.tz_localize(None), f"M8[{unit}]")
    if kind == "m":
        return np.array(series.astype(f"m8[{unit}]"))
    if kind == "f":
        return np.array(series.to_numpy(float, na_value=np.nan))
    if kind not in "iub":
        return np.array(series, dtype=object)
    plain, missing = getattr(series.dtype, "numpy_dtype", series.dtype), series.isna().to_numpy()
    values = np.array(series.to_numpy(plain, na_value=plain.type(0)))
    return np.ma.masked_array(values, missing) if missing.any() else values


def traits_of(series: Any) -> Traits:
    dtype = getattr(series.dtype, "pyarrow_dtype", series.dtype)
    zone = getattr(dtype, "tz", None)
    return Traits(held=isinstance(dtype, pd.CategoricalDtype), zone=str(zone) if zone else "")
