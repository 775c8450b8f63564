"""Curves at a distance from others.

An `outline` is moved sideways in `stretches`, which become Bézier `pieces`. Where those cross,
`trimming` cuts them and keeps what is not `covered`, and `stitching` makes curves of the rest.
Points of the plane are complex numbers in here.
"""
