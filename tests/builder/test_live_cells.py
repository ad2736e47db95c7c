"""The build fetches the live cells' packages once, checks them, and can do without them."""

import json
import re
import shutil

import pytest
from nbformat.v4 import new_code_cell

from edo_lib.builder import live_packages
from edo_lib.builder.live_files import REQUIRE_VARIABLE, live_files
from edo_lib.builder.live_packages import PAGE_SOURCES, FetchError, fetch_packages
from tests.builder.tiny_book import edited_cells, parse


@pytest.fixture
def without_npm(monkeypatch):
    which = shutil.which
    monkeypatch.setattr(
        shutil, "which", lambda name, *a, **k: which(name, *a, **k) if name != "npm" else None
    )
    monkeypatch.delenv(REQUIRE_VARIABLE, raising=False)


def test_every_package_is_pinned_by_a_digest_and_no_address():
    lock = (PAGE_SOURCES / "package-lock.json").read_text("utf-8")
    project, *packages = json.loads(lock)["packages"].values()
    wanted = json.loads((PAGE_SOURCES / "package.json").read_bytes())
    assert project["dependencies"] == wanted["dependencies"]
    assert all(package["integrity"].startswith("sha512-") for package in packages)
    assert "://" not in lock


def test_without_npm_the_listings_stay_unless_live_cells_are_required(
    root, edo_build, without_npm, monkeypatch
):
    with edited_cells(root, "01_sums") as cells:
        cells.append(new_code_cell("print(6 * 7)", metadata={"tags": ["live"]}))
    result = edo_build()
    assert result.exit_code == 0, result.output
    (line,) = result.stderr.splitlines()
    assert "npm, which comes with Node.js, is not installed" in line
    page = root / "_build/html/notebooks/01_sums.html"
    assert [pre.text for pre in parse(page).select(".edo-live pre")] == ["print(6 * 7)\n", "42\n"]
    assert len(parse(page).select(".edo-not-live")) == 1
    assert "_static/live" not in page.read_text("utf-8")

    monkeypatch.setenv(REQUIRE_VARIABLE, "1")
    result = edo_build()
    assert result.exit_code == 1
    assert "npm" in result.stderr


def test_the_cache_needs_no_npm_and_a_damaged_one_is_not_used(live_book, tmp_path, without_npm):
    shutil.copytree(live_book / ".edo/cache/live-cells", tmp_path / "live-cells")
    published = {path.name: path.read_bytes() for path in live_book.glob("html/_static/live/*")}
    assert live_files(tmp_path) == published
    (stored,) = tmp_path.glob("*/*")
    with stored.open("r+b") as file:
        file.seek(1_000_000)
        file.write(b"damage")
    assert live_files(tmp_path) == {}


@pytest.mark.parametrize(
    ("name", "digest", "message"),
    [
        ("package-lock.json", r'(?<=/crelt": \{)(.*?sha512-).{8}', "npm .*EINTEGRITY"),
        ("wheels.txt", r"(sha256:).{8}", "pip .*DO NOT MATCH THE HASHES"),
    ],
)
def test_a_package_with_another_digest_is_refused(
    live_book, tmp_path, monkeypatch, name, digest, message
):
    pins = shutil.copytree(PAGE_SOURCES, tmp_path / "page") / name
    pins.write_text(re.sub(digest, r"\g<1>00000000", pins.read_text(), count=1, flags=re.DOTALL))
    monkeypatch.setattr(live_packages, "PAGE_SOURCES", pins.parent)
    with pytest.raises(FetchError, match=message):
        fetch_packages()


def test_what_a_page_loads_stays_within_its_budget(live_book):
    size = {path.name: path.stat().st_size for path in live_book.glob("html/_static/live/*")}
    before_run = size["cells.js"] + size["live.css"]
    assert before_run <= 500_000
    assert before_run + size["runtime.js"] + size["library.js"] <= 16_000_000
