import os
import signal
import subprocess
import sys
import time
import warnings
from pathlib import Path

import pytest

import batten
from batten.cli import progress
from batten.cli.reporting import exit_status
from batten.kernels.runtime.route import describe_kernels

RESAMPLE = "resample waypoints.csv"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("resampel", "No such command"),
        ("resample -n 5", "name a FILE"),
        (RESAMPLE, "exactly one of -n, --step"),
        (f"{RESAMPLE} -n 5 --step 1", "exactly one of -n, --step"),
        (f"{RESAMPLE} -n 2.5", "--count"),
        (f"{RESAMPLE} -n 0", "--count must be at least"),
        (f"{RESAMPLE} --step nan", "--step must be finite"),
        (f"{RESAMPLE} --max-step -1", "--max-step must be above 0"),
        (f"{RESAMPLE} --flatten 0", "--flatten must be above 0"),
        (f"{RESAMPLE} --flatten 1 --spacing chord", "no --spacing"),
        (f"{RESAMPLE} --step 1 --spacing cosine", "needs -n"),
        (f"{RESAMPLE} -n 5 --keep-nodes", "--max-step only"),
        (f"{RESAMPLE} -n 5 --spacing time", "needs --time"),
        (f"{RESAMPLE} -n 5 --spacing parameter --tolerance 1", "no --tolerance"),
        (f"{RESAMPLE} -n 5 --with colour", "--with must be one of"),
        (f"{RESAMPLE} -n 5 --up 0,0,1", "--with frame"),
        (f"{RESAMPLE} -n 5 --angles yaw", "are: speed_limit"),
        (f"{RESAMPLE} -n 5 --degree 16", "--degree is 16"),
        (f"{RESAMPLE} -n 5 --method best", "--method must be one of"),
        (f"{RESAMPLE} -n 5 --knots tight", "--knots must be"),
        (f"{RESAMPLE} -n 5 --method chord --alpha 1", "--alpha goes with"),
        (f"{RESAMPLE} -n 5 --spline catmull-rom --degree 2", "--degree does not go with --spline"),
        (f"{RESAMPLE} -n 5 --tension 0", "--tension does not go with"),
        (f"{RESAMPLE} -n 5 --smooth 1 --knots averaged", "--knots does not go with --smooth"),
        (f"{RESAMPLE} -n 5 --closed --end-tangent 1,0", "does not go with --closed"),
        (f"{RESAMPLE} -n 5 --start-tangent east", "takes numbers"),
        (f"{RESAMPLE} -n 5 --time speed_limit --method chord", "both set the parameters"),
        (f"{RESAMPLE} -n 5 --example haron-1", "stands for FILE"),
        (f"{RESAMPLE} -n 5 --decimal x", "--decimal must be one of"),
        (f"{RESAMPLE} -n 5 --delimiter ab", "--delimiter must be one character"),
        (f"{RESAMPLE} -n 5 --split-gap -1", "--split-gap must be a positive"),
        (f"{RESAMPLE} -n 5 --encoding hex", "--encoding names no text encoding"),
        (f"{RESAMPLE} -n 5 --format doc", "--format must be one of"),
        (f"{RESAMPLE} -n 5 -o out.doc", "no format ends in .doc"),
        (f"{RESAMPLE} -n 5 --plot out.csv", "a picture's name ends in"),
        (f"{RESAMPLE} -n 5 --plot a.svg -o a.svg", "the same file"),
    ],
)
def test_bad_usage(cli, line, cause):
    cli(line).fails(2, cause)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", "", "a.csv is empty"),
        ("x,y\n1,2\n1,2\n", "", "2 different points"),
        ("x,y\n0,0\n1,oops\n2,2\n", "", "line 3"),
        ("1,2,3,4\n5,6,7,9\n", "", "--columns"),
        ("x,y\n0,0\n1,1\n", "--tolerance 1e-30", "the least that can be reached"),
        ("x,y\n0,0\n1,1\n", "--start-tangent 1,0,0", "--start-tangent must have 2"),
        ("x,y\n0,0\n1,1\n", "--spacing cosine", "does not turn back"),
        ("x,y,t\n0,0,0\n1,1,\n", "--time t", "no time for point 2"),
        ("x,y,t\n0,0,noon\n1,1,one\n", "--time t", "times are numbers"),
        ("x,y,t\n0,0,0\n1,1,1\n2,0,2\n", "--time t --closed", "repeats the first point"),
        ("lon,lat\n0,0\n1,1\n", "--with torsion", "on the ground has no torsion"),
    ],
)
def test_bad_data(cli, text, options, cause):
    Path("a.csv").write_text(text)
    run = cli(f"resample a.csv -n 5 {options}")
    run.fails(1, cause)
    assert "=)" not in run.err[0]


@pytest.mark.parametrize("options", ["-o nowhere/a.csv", "-o a.csv --plot nowhere/a.png"])
def test_an_unwritable_output_is_found_before_reading(cli, options):
    cli(f"resample missing.csv -n 5 {options}").fails(1, "there is no folder nowhere")
    assert [path.name for path in Path().iterdir()] == ["waypoints.csv"]


@pytest.mark.parametrize(
    ("module", "options", "extra"),
    [("matplotlib.figure", "--plot a.png", "plot"), ("pyarrow", "-o a.parquet", "tables")],
)
def test_a_missing_extra_is_found_before_reading(cli, monkeypatch, module, options, extra):
    monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.delitem(sys.modules, "batten.formats.tables.parquet.file", raising=False)
    cli(f"resample missing.csv -n 5 {options}").fails(1, f'pip install ".[{extra}]"')


def test_no_picture_appears_without_its_data(cli):
    Path("a.gpx").write_text("as it was")
    assert cli(f"{RESAMPLE} -n 5 -o a.gpx --plot a.png").status == 1
    assert sorted(path.name for path in Path().iterdir()) == ["a.gpx", "waypoints.csv"]
    assert Path("a.gpx").read_text() == "as it was"


@pytest.mark.parametrize(
    ("error", "status", "said"), [(KeyboardInterrupt, 130, ""), (MemoryError, 1, "out of memory")]
)
def test_interruptions_give_no_traceback(cli, monkeypatch, error, status, said):
    def fail(*_arguments, **_options):
        raise error

    monkeypatch.setattr("batten.formats.reading.read_source", fail)
    run = cli(f"{RESAMPLE} -n 5")
    assert (run.status, len(run.err)) == (status, bool(said))
    assert said in "".join(run.err)


def test_each_warning_is_one_note_that_cannot_steer_the_terminal(capsys):
    def run():
        for _ in range(2):
            warnings.warn("two\nlines \x1b[2J", batten.BattenWarning, stacklevel=1)

    assert exit_status(run) == 0
    assert capsys.readouterr().err == "note: two lines \\x1b[2J\n"


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_on_a_terminal(monkeypatch, capsys, terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setattr(progress, "PATIENCE", 0)
    monkeypatch.setenv("TERM", "xterm")
    with progress.working("Toiling", 2) as advance:
        advance(1)
        time.sleep(0.3 * terminal)
    assert ("Toiling" in capsys.readouterr().err) == terminal


def test_version(cli):
    assert cli("--version").out.splitlines() == [
        f"batten {batten.__version__}",
        f"kernels: {describe_kernels()}",
    ]


def test_help_imports_nothing_heavy():
    script = (
        "import sys; from batten.cli import main; main([]); main(['resample', '--help']);"
        "sys.exit(' '.join({'numpy', 'numba', 'scipy', 'matplotlib'} & {*sys.modules}) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "evenly spaced" in done.stdout
    assert "<bool>" not in done.stdout


def test_a_reader_that_leaves_ends_the_command_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "batten", "resample", "--example", "haron-1", "-n", "9"]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, text=True)
    os.close(writing)
    assert done.returncode == 141
    assert done.stderr == ""


def test_a_folder_is_no_output(cli):
    cli(f"{RESAMPLE} -n 5 -o results/").fails(1, "it names a folder")


def test_a_member_of_a_saved_file_is_not_called_an_option(cli):
    Path("a.json").write_text(cli("fit waypoints.csv").out.replace('"degree": 3', '"degree": 16'))
    cli("info a.json").fails(1, "a.json: curve 1: degree is 16")


@pytest.mark.skipif(os.name != "posix", reason="closes descriptors in a shell")
def test_closed_streams_are_empty():
    command = ["sh", "-c", '"$0" -m batten info - <&- >&-', sys.executable]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "error: standard input is empty\n")


def test_a_job_that_is_told_to_end_leaves_no_draft(cli, monkeypatch):
    def write(*_):
        if list(Path().glob(".batten-*")):
            signal.raise_signal(signal.SIGTERM)

    monkeypatch.setattr("batten.formats.tables.text.delimited.write", write)
    assert cli(f"{RESAMPLE} -n 5 -o a.csv").status == 130
    assert [path.name for path in Path().iterdir()] == ["waypoints.csv"]


def test_values_that_overflow_are_carried_without_remark(cli):
    rows = "0,0,inf,0,0,0,1\n1,1,inf,1e200,0,0,1\n2,0,1,0,0,0,1\n"
    Path("a.csv").write_text(f"x,y,yaw,qx,qy,qz,qw\n{rows}")
    run = cli("resample a.csv -n 5")
    assert (run.err, run.cells["yaw"][-1], run.cells["qw"][-1]) == ([], "1.0", "1.0")


def test_a_saved_time_column_must_be_there(cli):
    Path("a.csv").write_text("x,y,t\n0,0,0\n1,1,2\n")
    saved = cli("fit a.csv --time t").out
    Path("a.json").write_text(saved.replace('"time_column": "t"', '"time_column": "s"'))
    cli("resample a.json -n 5").fails(1, "'s' is no column of times")


@pytest.mark.skipif("Numba" in describe_kernels(), reason="Numba imports much more")
def test_a_small_job_imports_nothing_slow(cli):
    slow = {"pydantic", "scipy", "rich", "pandas", "pyarrow", "matplotlib", "numpy.ma"}
    script = (
        "import sys; from batten.cli import main; main('resample waypoints.csv -n 5'.split());"
        f"sys.exit(' '.join({slow} & {{*sys.modules}}) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
