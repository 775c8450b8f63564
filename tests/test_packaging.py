"""The builds that leave the compiling to Numba. `make test` itself runs on the other kind."""

import shutil
import zipfile
from email import message_from_bytes

import pytest

from tests.kernels.processes import ROOT, python


def built(kind, source, folder, **settings):
    """The file that the backend makes, and what it says meanwhile."""
    code = (
        "import sys; sys.stderr = sys.stdout; from compiler import backend; "
        f"assert not any('numba' in each for each in backend.get_requires_for_build_{kind}()); "
        f"print(backend.build_{kind}({str(folder)!r}))"
    )
    *said, name = python(code, source, **settings).splitlines()
    return folder / name, " ".join(said)


def needs_numba(wheel):
    with zipfile.ZipFile(wheel) as archive:
        (name,) = (name for name in archive.namelist() if name.endswith("/METADATA"))
        requirements = message_from_bytes(archive.read(name)).get_all("Requires-Dist")
    return any(each.startswith("numba") and "extra" not in each for each in requirements)


@pytest.mark.parametrize("settings", [{"CC": "no-such-compiler"}, {"BATTEN_KERNELS": "numba"}])
def test_an_sdist_gives_a_pure_wheel_where_it_cannot_compile(tmp_path, settings):
    sdist, _ = built("sdist", ROOT, tmp_path)
    shutil.unpack_archive(sdist, tmp_path, filter="data")
    source = tmp_path / sdist.name.removesuffix(".tar.gz")
    assert (source / "compiler" / "module.c").exists()
    wheel, said = built("wheel", source, tmp_path, **settings)
    assert wheel.name.endswith("-py3-none-any.whl")
    assert "depends on Numba" in said
    assert needs_numba(wheel)


def test_an_editable_install_compiles_nothing(tmp_path):
    wheel, said = built("editable", ROOT, tmp_path)
    assert "because the install is editable" in said
    assert needs_numba(wheel)
