import shutil
from functools import partial

import pytest
from click.testing import CliRunner

from edo_lib.cli import main
from tests.builder.tiny_book import write_tiny_book


def _edo(root, *arguments):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(root)
        return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The tiny book's folder after one build. Tests only read it."""
    root = write_tiny_book(tmp_path_factory.mktemp("tiny") / "a {book} [μ]")
    result = _edo(root, "build")
    assert result.exit_code == 0, result.output
    return root


@pytest.fixture
def root(built, tmp_path):
    """A copy of the built tiny book, to change and build again."""
    return shutil.copytree(built, tmp_path / "book")


@pytest.fixture
def edo_build(root):
    return partial(_edo, root, "build")


@pytest.fixture
def edo_chapter(root):
    return partial(_edo, root, "chapter")
