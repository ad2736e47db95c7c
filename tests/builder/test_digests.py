from types import SimpleNamespace

import pytest

from edo_lib.builder import digests
from edo_lib.builder.digests import chapter_digests, environment_digest
from edo_lib.builder.staging import write_files


@pytest.mark.parametrize(
    ("path", "matters"),
    [
        ("paper/diversity.py", True),
        ("presentation/explorer/explorer.js", True),
        ("builder/kernel.py", True),
        ("builder/pdf.py", False),
        ("paper/__pycache__/kernel.nbi", False),
    ],
)
def test_the_library_is_part_of_the_environment(tmp_path, monkeypatch, path, matters):
    monkeypatch.setattr(digests, "distributions", list)
    before = environment_digest(tmp_path)
    write_files(tmp_path, {path: b"new"})
    assert (environment_digest(tmp_path) != before) == matters


def test_so_are_the_installed_versions(tmp_path, monkeypatch):
    numpy = SimpleNamespace(name="numpy", version="2.0")
    monkeypatch.setattr(digests, "distributions", lambda: [numpy])
    before = environment_digest(tmp_path)
    numpy.version = "2.1"
    assert environment_digest(tmp_path) != before


def test_a_notebook_depends_on_the_chapters_that_it_imports(tmp_path):
    needed = {
        "__init__.py": b"",
        "data.json": b"{}",
        "first/__init__.py": b"",
        "first/figures.py": b"def draw():\n    from ..shared import style",
        "shared.py": b"import edo_lib.chapters.first",
    }
    write_files(tmp_path / "chapters", {**needed, "second.py": b"", "third/figures.py": b""})
    code = "second = 2\nfrom edo_lib.chapters import (\n    first,\n)"
    assert chapter_digests(code, tmp_path).keys() == needed.keys()
