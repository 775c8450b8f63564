"""Curves at a distance from others.

After `ironing`, an `outline` is moved sideways in `stretches`: the `raw` offset. Where its Bézier
`pieces` cross, `trimming` cuts it and drops what is too near, and `stitching` makes curves of the
rest. `offsetting` runs these steps. In here, `points` of the plane are complex numbers.
"""
