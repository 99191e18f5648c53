"""Files and folders appear whole or not at all."""

import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from lodf_viz.support.atomic import atomic_file, atomic_folder

FILES = {"buses.csv": "id\n1\n", "lines.csv": "from,to\n"}
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")


def content(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def store(path):
    with atomic_folder(path) as folder:
        for name, text in FILES.items():
            (folder / name).write_text(text)


def test_a_file_replaces_the_older_one_only_at_the_end(tmp_path):
    (path := tmp_path / "a").write_text("old")
    with atomic_file(path) as file:
        file.write(b"new")
        file.flush()
        assert path.read_text() == "old"
    assert content(tmp_path) == {"a": "new"}


@pytest.mark.parametrize("atomic", [atomic_file, atomic_folder])
@pytest.mark.parametrize("name", ["a", "absent"])
def test_an_interruption_changes_nothing_and_leaves_nothing(tmp_path, atomic, name):
    (tmp_path / "a").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic(tmp_path / name):
        raise KeyboardInterrupt
    assert content(tmp_path) == {"a": "old"}


@posix
def test_a_replaced_file_keeps_its_permissions_and_links(tmp_path):
    (path := tmp_path / "a").touch(mode=0o640)
    (link := tmp_path / "link").symlink_to(path)
    with atomic_file(link) as file, atomic_file(tmp_path / "mine", private=True):
        file.write(b"new")
    assert link.is_symlink() and path.read_text() == "new"
    assert [(tmp_path / name).stat().st_mode & 0o777 for name in ("a", "mine")] == [0o640, 0o600]


def test_a_folder_that_is_whole_stays_in_place(tmp_path):
    store(path := tmp_path / "grid")
    before = path.stat().st_ino
    store(path)
    assert (path.stat().st_ino, content(path), list(tmp_path.iterdir())) == (before, FILES, [path])


@pytest.mark.parametrize(
    "damaged", [{}, {"buses.csv": "id\n1\n"}, FILES | {"buses.csv": "id\n2\n"}, FILES | {"stray": ""}, "a file"]
)
@pytest.mark.parametrize("writers", [1, 8])
def test_a_damaged_folder_is_replaced(tmp_path, damaged, writers):
    path = tmp_path / "grid"
    if isinstance(damaged, str):
        path.write_text(damaged)
    else:
        path.mkdir()
        for name, text in damaged.items():
            (path / name).write_text(text)
    with ThreadPoolExecutor(writers) as pool:
        list(pool.map(store, [path] * writers))
    assert (content(path), list(tmp_path.iterdir())) == (FILES, [path])
