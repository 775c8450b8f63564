"""The steps for cells that are not plain numbers, in the order in which they are taken."""

from batten.formats.tables.meaning import degrees, geometry, pairs, times

STEPS = (
    geometry.read_geometry,
    pairs.unfold_objects,
    times.read_times,
    times.join_date_and_time,
    times.pass_midnight,
    degrees.name_by_letters,
    degrees.read_angles,
    degrees.apply_hemispheres,
    pairs.split_position,
)
