"""Where each section of a loft should start, and which way run, so that the skin does not twist."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from batten.arrays import Floats
from batten.geometry.curve import Curve

_SAMPLES = 2520
"""Divisible by 1 to 10, so that symmetrical sections line up exactly."""


class Section(NamedTuple):
    """A curve whose parameter, as a share of its domain, is `start + sense * v`."""

    curve: Curve
    start: float = 0.0
    sense: int = 1

    @property
    def rate(self) -> float:
        """The curve's parameter that goes to one unit of v."""
        low, high = self.curve.domain
        return self.sense * (high - low)

    def parameters(self, v: Floats) -> Floats:
        low, high = self.curve.domain
        return low + self.start * (high - low) + self.rate * v

    def v_at(self, parameters: Floats) -> Floats:
        v = (parameters - self.parameters(np.zeros(1))) / self.rate
        return v % 1.0 if self.curve.closed else v

    def sample(self, count: int) -> Floats:
        """Points at even steps of v. The last is at 1 unless the curve is closed."""
        v = np.linspace(0.0, 1.0, count, endpoint=not self.curve.closed)
        return self.curve(self.parameters(v), outside="clamp").reshape(count, -1)


def line_up(curves: list[Curve], ring: bool) -> list[Section]:
    """Match each curve to the one before. In a `ring`, the twist left over is spread round it."""
    sections = [Section(curve) for curve in curves]
    shaped = [i for i, curve in enumerate(curves) if np.ptp(curve.control_points, axis=0).any()]
    for before, i in pairwise(shaped):
        sections[i] = _matched(sections[before], curves[i])
    if ring and len(shaped) == len(curves) and curves[0].closed:
        _, start, sense = _matched(sections[-1], curves[0])
        twist = ((start + 0.5) % 1.0 - 0.5) / len(curves) if sense > 0 else 0.0
        for i, section in enumerate(sections):
            sections[i] = section._replace(start=section.start - section.sense * twist * i)
    return sections


def _matched(model: Section, curve: Curve) -> Section:
    """The reading of a curve with the least sum of squared distances from the model."""
    a, b = model.sample(_SAMPLES), Section(curve).sample(_SAMPLES)
    step = b.mean(axis=0) - a.mean(axis=0)
    a, b = _normalized(a), _normalized(b)
    if not curve.closed:
        return Section(curve, 1.0, -1) if np.vdot(a, b[::-1] - b) > 1e-9 else Section(curve)
    if a.shape[1] == 3:
        a = _turned_to_face(a, b, step)
    of_a, of_b = np.fft.rfft(a, axis=0), np.fft.rfft(b, axis=0)
    products = np.stack([of_a.conj() * of_b, of_a * of_b]).sum(axis=2)
    agreement = np.fft.irfft(products, _SAMPLES).round(12)  # In a tie, the curve stays as it is.
    backwards, shift = divmod(int(np.argmax(agreement)), _SAMPLES)
    return Section(curve, shift / _SAMPLES, -1 if backwards else 1)


def _normalized(points: Floats) -> Floats:
    centred: Floats = points - points.mean(axis=0)
    return centred / (float(np.linalg.norm(centred)) or 1.0)


def _turned_to_face(a: Floats, b: Floats, step: Floats) -> Floats:
    """Turn loop `a` into the plane of loop `b`, if the two look like sections of a bent pipe."""
    normals = []
    for loop in a, b:
        area = np.cross(loop, np.roll(loop, -1, axis=0)).sum(axis=0)
        size, ahead = np.linalg.norm(area), area @ step
        if size < 1e-6 or abs(ahead) <= 0.1 * size * np.linalg.norm(step):
            return a
        normals.append(area / size * np.sign(ahead))
    if normals[0] @ normals[1] < -0.6:  # Sharper than a ring of three sections.
        return a
    for mirror in normals[0], normals[0] + normals[1]:  # Two reflections make the least rotation.
        a = a - np.outer(a @ mirror, mirror) * (2.0 / (mirror @ mirror))
    return a
