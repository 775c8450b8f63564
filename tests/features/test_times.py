import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten
from batten import BattenError, BattenWarning, Feature

START = np.datetime64("2026-01-01T10:00:00")
LINE = np.column_stack([[0.0, 1, 3, 4, 6], np.zeros(5)])


def mended(times):
    return batten.fit(Feature(LINE, columns={"t": np.array(times)}), time="t").columns["t"]


@pytest.mark.parametrize(
    ("times", "note"),
    [
        ([0, 1, np.nan, 4, 6], "point 3 has no time"),
        ([0, 1, 1, 4, 6], "point 3 repeats"),
        ([0, 0, 0, 4, 6], "point 2 repeats another's time .the first of 2"),
        ([0, 1, 3, 6, 6], "point 4 repeats"),
        ([np.nan, 1, 3, 4, np.nan], "point 1 has no time"),
    ],
)
def test_a_point_gets_its_time_by_its_distance(times, note):
    with pytest.warns(BattenWarning, match=note):
        assert_allclose(mended(times), LINE[:, 0], atol=1e-5)


def test_mended_dates_stay_dates():
    dates = START + np.array([0, 1, "NaT", 4, 6], "m8[s]")
    with pytest.warns(BattenWarning, match="has no time"):
        assert_allclose((mended(dates) - START) / np.timedelta64(1, "s"), LINE[:, 0], atol=1e-5)
    with pytest.warns(BattenWarning, match="no time in 'time'"):
        result = batten.resample(Feature(LINE, columns={"time": dates}), 7, degree=1)
    assert (result.columns["time"] == START + np.arange(7)).all()


@pytest.mark.parametrize(
    ("times", "cause"),
    [([0, 2, np.nan, 1, 6], "has 1.0 for point 4, after 2.0"), ([5] * 5, "has only 5")],
)
def test_times_that_do_not_run_forwards_are_refused(times, cause):
    with pytest.raises(BattenError, match=cause):
        mended(times)


def test_durations_and_stamps_with_blanks_keep_their_types():
    stamps = np.ma.masked_array(2**60 + np.array([0, 2, 6, 8, 0]), [0, 0, 0, 0, 1])
    columns = {"lap": np.array([0, 1, 3, 4, 6], "m8[s]"), "sent": stamps}
    result = batten.resample(Feature(LINE, columns=columns), step=1, time="lap", spacing="time")
    assert (result.columns["lap"] == np.arange(7).astype("m8[s]")).all()
    assert result.columns["sent"].tolist() == [*range(2**60, 2**60 + 9, 2), None, None]
