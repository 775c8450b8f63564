"""How long the playground takes to answer one move of a drag, over HTTP on loopback."""

import json
import statistics
import time
from http.client import HTTPConnection
from urllib.parse import urlsplit

import numpy as np

from batten.playground.server import Playground

POINTS = 200
OVERLAYS = ("uniform", "chord", "foley")
GOAL = 0.030


def reply_seconds(overlays=OVERLAYS, count=POINTS, moves=100, clock=time.perf_counter):
    """The median, from encoding the request to decoding its reply. The comb is shown too.

    The server runs in this process, so `time.process_time` as the clock counts both sides.
    """
    points = uneven_flower(count)
    question = {"overlays": overlays, "comb": True, "dragging": True, "pixel": 2**-8}
    with Playground().in_background() as url:
        connection = HTTPConnection(urlsplit(url).netloc, timeout=600)
        times = []
        for _ in range(moves):
            points[count // 2] += 0.001
            start = clock()
            scene = exchange(connection, "scene", question | {"points": points.tolist()})
            times.append(clock() - start)
            if sum("outline" in curve for curve in scene["curves"]) <= len(overlays):
                raise RuntimeError("a curve is missing from the reply")
        connection.close()
    return statistics.median(times)


def uneven_flower(count):
    """A shape that fills a window 700 pixels high, at the pixel size asked for."""
    angles = np.cumsum(np.random.default_rng(8).uniform(0.2, 1.8, count)) * 6 / count
    return (1 + 0.35 * np.sin(9 * angles))[:, None] * np.c_[np.cos(angles), np.sin(angles)]


def exchange(connection, route, question=None):
    body = question and json.dumps(question)
    connection.request("POST" if body else "GET", f"/api/{route}", body)
    return json.load(connection.getresponse())
