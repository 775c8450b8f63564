import os
import stat

import pytest

from batten import BattenError
from batten.formats.common.output import open_output


def put(path, content, then=None):
    with open_output(path) as stream:
        stream.write(content)
        if then:
            raise then


@pytest.mark.parametrize(
    ("failure", "seen"),
    [(KeyboardInterrupt, KeyboardInterrupt), (OSError(28, "Full"), BattenError)],
)
def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, failure, seen):
    put(tmp_path / "a", b"old")
    with pytest.raises(seen):
        put(tmp_path / "a", b"half", failure)
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("a", b"old")]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")
def test_permissions_and_links_are_kept(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    put(link, b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), stat.S_IMODE(target.stat().st_mode)) == (b"new", 0o640)


@pytest.mark.skipif(os.name != "posix", reason="needs named pipes")
def test_a_pipe_is_written_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    put(tmp_path / "pipe", b"new")
    assert os.read(reader, 9) == b"new"
    os.close(reader)


@pytest.mark.parametrize("path", ["-", "/dev/stdout"])
def test_standard_output(capsysbinary, path):
    put(path, b"new")
    assert capsysbinary.readouterr().out == b"new"


@pytest.mark.parametrize(("name", "cause"), [("none/a", "no folder"), (".", ""), ("a" * 999, "")])
def test_an_impossible_place_is_one_line(tmp_path, name, cause):
    with pytest.raises(BattenError, match=f"^cannot write .*{cause}.*$"):
        put(tmp_path / name, b"new")
