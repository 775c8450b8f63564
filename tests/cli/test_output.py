"""The options and the notes that every command's output shares."""

from pathlib import Path

import pytest

PAGE = '<svg width="50mm" height="50mm" viewBox="0 0 500 500"><path d="M0 0L300 400"/></svg>'


@pytest.mark.parametrize("command", ["fit", "resample -n 2", "edit --trim 0,1"])
def test_any_command_writes_gcode_at_the_true_size(cli, command):
    Path("in.svg").write_text(PAGE)
    run = cli(f"{command} in.svg --units mm --flip-y --to gcode --feed 900 --tool-on 'M4 S10'")
    assert run.err == []
    assert "G0 X0 Y0\nM4 S10\nG1 X30 Y-40 F900\nM5\n" in run.out


def test_a_page_that_is_scaled_and_upside_down_is_noted(cli):
    Path("in.svg").write_text(PAGE)
    mirrored, converted = cli("fit in.svg -o out.nc").err
    assert "(0.1 mm)" in converted
    assert "--flip-y" in mirrored
    assert "G1 X30 Y40" in Path("out.nc").read_text()
    for name in "out.csv", "out.dxf":
        assert "--units mm gives millimetres" in cli(f"fit in.svg -o {name}").err[0]
    assert cli("fit in.svg -o out.svg").err == cli("fit in.svg -o out.json").err == []


def test_mistakes_in_the_flags_are_found_before_the_input_is_read(cli):
    cli("fit none.csv -o out.nc --feed -1").fails(2, "--feed must be a positive speed")
    cli("fit none.csv -o out.svg --tool-on M3").fails(2, "--tool-on is for G-code")


def test_gcode_needs_a_unit(cli):
    cli("fit waypoints.csv -o out.nc").fails(1, "--units mm")


def test_a_loop_in_a_table_is_noted(cli):
    (note,) = cli("resample waypoints.csv --closed -n 9 -o out.csv").err
    assert "--mark-closed" in note
    assert cli("resample waypoints.csv --closed -n 9 -o out.csv --mark-closed").err == []


def test_an_output_that_replaces_its_input_is_noted(cli):
    (note,) = cli("resample waypoints.csv -n 9 -o ./waypoints.csv").err
    assert "was the input too" in note
    assert cli("resample waypoints.csv -n 9 -o other.csv").err == []
