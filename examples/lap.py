"""Track coordinates for a lap: how far along is the car, how far to the side, and is it off?

The circuit is a figure of eight, so at the bridge the nearest stretch may be the wrong one.
"""

import numpy as np

import batten

REACH = 20.0  # Metres: more than the car covers between two fixes.


def circuit():
    """The centre line through sixteen survey points, and the track's half width at each."""
    a = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    points = np.column_stack([400 * np.cos(a), 150 * np.sin(2 * a)]) + np.array([5e5, 6e6])
    return batten.interpolate(points, closed=True).by_length(), 6 + 1.5 * np.cos(3 * a)


def drive(track):
    """Where the car really is at each fix: it weaves, and the weave is too wide in places."""
    along = np.linspace(0, track.length, 1000, endpoint=False)
    return along, 5 * np.cos(2 * np.pi * 8 * along / track.length)


def follow(track, fixes):
    """Each fix's distance and offset, looking only near where the car was a moment ago."""
    found = [track.project(fixes[0])]
    for fix in fixes[1:]:
        last = found[-1].along
        found.append(track.project(fix, window=(last - REACH, last + REACH)))
    return np.transpose([(place.along, place.offset) for place in found])


def main():
    track, half_widths = circuit()
    fixes = track.beside(*drive(track))
    along, offset = follow(track, fixes)
    margin = track.carry(half_widths, along) - np.abs(offset)
    misled = np.abs(track.project(fixes).along - along) > REACH
    print(f"A lap is {track.length:.1f} m. Fixes off the track: {np.sum(margin < 0)}.")
    print(f"The worst is {-margin.min():.2f} m over the edge, at {along[margin.argmin()]:.0f} m.")
    print(f"Fixes that only the window keeps on the right level of the bridge: {misled.sum()}.")


if __name__ == "__main__":
    main()
