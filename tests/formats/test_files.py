import errno
import os
import shutil
from datetime import date
from pathlib import Path

import pytest

import tautplan
from tautplan import InputError
from tautplan.limits import MAX_FILE_BYTES

SAMPLES = Path(__file__).with_name("samples")


@pytest.mark.parametrize("name", ["plan", "plan.txt", "plan.SM", "plan.json", "plan.xml"])
@pytest.mark.parametrize("sample", ["tiny.sm", "tiny.rcp", "tiny.sch", "project-v1.json"])
def test_the_content_tells_the_format(tmp_path, sample, name):
    found, expected = (
        tautplan.read(shutil.copy(SAMPLES / sample, tmp_path / name)),
        tautplan.read(SAMPLES / sample),
    )
    assert (found.tasks, found.source.format) == (expected.tasks, expected.source.format)


def test_what_cannot_be_read_is_named(tmp_path):
    (tmp_path / "empty.sm").write_text("\ufeff \n", encoding="utf-8")
    (tmp_path / "photo.gif").write_bytes(b"GIF89a\x01\x02")
    with (tmp_path / "huge.rcp").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    for name, message in {
        "empty.sm": "empty",
        "photo.gif": "not recognised",
        "huge.rcp": "limit of 256 MB",
        "absent.sm": "no such file",
    }.items():
        with pytest.raises(InputError, match=f"{name}: .*{message}"):
            tautplan.read(tmp_path / name)
    with pytest.raises(InputError, match="is a folder"):
        tautplan.read(tmp_path)


def test_an_option_that_does_not_apply_is_refused():
    with pytest.raises(InputError, match="`start=` applies to task lists"):
        tautplan.read(SAMPLES / "tiny.sm", start=date(2027, 3, 1))


def test_the_input_is_spared_under_any_of_its_names(tmp_path):
    path = shutil.copy(SAMPLES / "tiny.rcp", tmp_path / "plan.rcp")
    (tmp_path / "link.rcp").symlink_to(path)
    project = tautplan.read(path)
    with pytest.raises(InputError, match="is the input"):
        tautplan.write(project, tmp_path / "link.rcp")
    assert path.read_bytes() == (SAMPLES / "tiny.rcp").read_bytes()
    path.chmod(0o600)
    tautplan.write(project.with_capacities({"R1": 9}), tmp_path / "link.rcp", overwrite_input=True)
    assert tautplan.read(path).resources[0].capacity == 9
    assert (tmp_path / "link.rcp").is_symlink()
    assert path.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(("code", "message"), [(errno.ENOSPC, "disk is full"), (errno.EROFS, "read-only")])
def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch, code, message):
    def fail(_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", fail)
    path = tmp_path / "plan.json"
    path.write_text("old")
    with pytest.raises(InputError, match=message):
        tautplan.write(tautplan.example("small"), path)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    path = tmp_path / "plan.json"
    path.write_text("old")
    path.chmod(0o444)
    if os.access(path, os.W_OK):  # Root may write anything.
        monkeypatch.setattr(os, "access", lambda each, _: Path(each).stat().st_mode & 0o200)
    with pytest.raises(InputError, match="read-only"):
        tautplan.write(tautplan.example("small"), path)
    assert path.read_text() == "old"
