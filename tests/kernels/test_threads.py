"""How kernels are threaded and shared."""

import multiprocessing
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import batten
from batten.kernels.runtime.threads import in_chunks, thread_count
from tests.kernels.processes import python
from tests.known_curves import walk


def test_importing_batten_imports_nothing_heavy():
    code = "import sys, batten; print(*{'numba', 'scipy', 'matplotlib'} & set(sys.modules))"
    assert python(code) == ""


def test_every_public_name_can_be_reached():
    assert all(getattr(batten, name).__doc__ for name in batten.__all__)
    assert set(batten.__all__) <= set(dir(batten))


def large_job():
    curve = batten.interpolate(walk(10_000))
    scattered = np.random.default_rng(0).uniform(0, curve.length, 100_000)
    return np.concatenate([curve.resample(300_000), curve.by_length()(scattered)])


def test_results_do_not_depend_on_the_number_of_threads(monkeypatch):
    expected = large_job()
    monkeypatch.setenv("BATTEN_NUM_THREADS", "1")
    assert thread_count() == 1
    assert in_chunks(lambda *_: threading.get_ident(), 50, 1) == [threading.get_ident()] * 50
    assert_array_equal(large_job(), expected)


@pytest.mark.parametrize("cap", ["0", "two", "-1"])
def test_a_bad_thread_cap_is_refused(cap, monkeypatch):
    monkeypatch.setenv("BATTEN_NUM_THREADS", cap)
    with pytest.raises(batten.BattenError, match="BATTEN_NUM_THREADS"):
        thread_count()


def test_one_fresh_curve_serves_many_threads_at_once():
    points, s = walk(6000), np.linspace(0, 1, 70_000)
    expected = batten.interpolate(points).by_length(normalized=True)(s)
    shared, gate = batten.interpolate(points), threading.Barrier(6)

    def use(_):
        gate.wait()
        return shared.by_length(normalized=True)(s)

    with ThreadPoolExecutor(6) as pool:
        for result in pool.map(use, range(6)):
            assert_array_equal(result, expected)


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_threads_work_after_a_fork():
    expected = large_job()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert_array_equal(pool.apply_async(large_job).get(timeout=120), expected)


def test_an_interrupt_stops_the_other_threads():
    started, caller, interrupted = [], threading.get_ident(), threading.Event()

    def work(first, stop):
        started.append(first)
        if threading.get_ident() == caller:
            raise KeyboardInterrupt
        interrupted.wait()

    with pytest.raises(KeyboardInterrupt):
        in_chunks(work, 1000, 1)
    interrupted.set()
    in_chunks(lambda *_: None, 1000, 1)
    assert len(started) <= thread_count()
