import json
from pathlib import Path

import pytest

import batten

FEW = "--methods uniform,chord,centripetal"


def test_the_recommended_flags_give_the_recommended_curve(cli):
    facts = json.loads(cli("compare --example haron-5 --knots averaged --json").out)
    rows = {row["method"]: row for row in facts["curves"][0]["methods"]}
    best = rows[facts["recommendation"]]["measures"]
    assert best["strain"] == min(row["measures"]["strain"] for row in rows.values())
    again = json.loads(cli(f"info --example haron-5 --json {facts['flags']}").out)["curves"][0]
    assert {name: again[name] for name in best} == best


def test_the_table_has_a_row_for_each_method_and_the_reason_for_a_failure(cli):
    lines = cli("compare --example haron-3 --methods hybrid,haron --method chord").out.splitlines()
    assert lines[1].split()[:2] == ["hybrid", "failed:"]
    assert [line[0] for line in lines[1:4]].count("*") == 1
    assert lines[-1].startswith("Recommended")


def test_pictures(cli):
    run = cli(f"compare waypoints.csv {FEW} --plot a.png --plot-basis b.svg --plot-speed c.pdf")
    assert run.status == 0
    starts = [Path(name).read_bytes()[:4] for name in ("a.png", "b.svg", "c.pdf")]
    assert starts == [b"\x89PNG", b"<?xm", b"%PDF"]


def test_each_track_of_a_gpx_file_is_measured_on_the_ground(cli, data):
    path = data / "gpx/multitrackgpx.gpx"
    run = cli(f"compare --json {FEW} --plot map.png", path)
    curves, described = json.loads(run.out)["curves"], json.loads(cli("info --json", path).out)
    assert any("only the longest" in line for line in run.err)
    for compared, facts in zip(curves, described["curves"], strict=True):
        measures = compared["methods"][2]["measures"]
        assert measures["loops"] is not None
        assert {name: facts[name] for name in measures} == measures


def test_one_method_is_recommended_for_all_the_curves(cli):
    lines = [batten.Feature(batten.example(name)) for name in ("haron-6", "haron-5")]
    batten.write("two.csv", lines)
    run = cli("compare two.csv --by curve --knots averaged --methods chord,haron --json")
    facts = json.loads(run.out)
    assert [curve["recommendation"] for curve in facts["curves"]] == ["chord", "haron"]
    assert facts["flags"] == "--method haron"


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("waypoints.csv --methods cord", 2, "must be one of"),
        ("waypoints.csv --time x", 2, "--time"),
        ("waypoints.csv --plot a.png --plot-speed a.png", 2, "same name"),
        ("waypoints.csv --plot a.txt", 2, ".png"),
        ("--example haron-3 --methods hybrid", 1, "no method gives a curve"),
    ],
)
def test_refusals(cli, line, status, cause):
    cli(f"compare {line}").fails(status, cause)


def test_exact_curves_are_refused(cli, data):
    cli("compare", data / "svg/heart.svg").fails(1, "exact curves")
