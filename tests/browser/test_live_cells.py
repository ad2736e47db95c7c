"""Editing, running, stopping and sharing a live cell, from a folder and from a server."""

import base64
import json
import re
import zlib

import pytest
from playwright.sync_api import expect

from tests.browser.cells import PATIENCE, Cell
from tests.browser.visiting import visit

PAGE = "book/variation"
MARKUP = "<img src=x onerror='window.ran=1'><script>window.ran=1</script>"

pytestmark = pytest.mark.usefixtures("live_book")


def fragment_with(content):
    packed = base64.urlsafe_b64encode(zlib.compress(json.dumps(content).encode()))
    return f"#code={packed.decode().rstrip('=')}"


def requests_for_python(page):
    requests = []
    page.on("request", lambda each: "runtime.js" in each.url and requests.append(each.url))
    return requests


def test_a_reader_edits_runs_stops_and_resets(page, base_url):
    """All in one test, because starting Python takes most of the time."""
    requests = requests_for_python(page)
    faults = visit(page, base_url, PAGE)
    cell, other = Cell(page), Cell(page, 1)
    original = cell.code
    cell.write("import warnings\nwarnings.warn('mind')\n6 * 7")
    assert requests == []
    cell.editor.press("Shift+Enter")
    cell.wait_for("Starting Python…")
    cell.wait_for("Done.")
    assert cell.output.locator("pre").all_text_contents() == [
        "UserWarning in line 2: mind\n",
        "42\n",
    ]

    svg = f"<svg xmlns='http://www.w3.org/2000/svg'>{MARKUP}</svg>"
    source = (
        f"class P:\n  def _repr_svg_(self): return {svg!r}\nprint({MARKUP!r})\nP()\nint({MARKUP!r})"
    )
    assert cell.run(source, "Failed.").count("<script>") >= 2
    tags = cell.output.locator("*").evaluate_all("all => all.map(each => each.tagName)")
    assert tags == ["PRE", "IMG", "PRE"]
    assert page.evaluate("window.ran") is None

    for tool in "sweep", "most_diverse", "smallest_cover", "heavy_tailed_run":
        source = f"from edo_lib import *\n{tool}()"
        assert f"edo.{tool} cannot run here" in cell.run(source, "Failed.")
    assert "micropip" not in cell.run("import pandas", "Failed.")
    address = cell.output.get_by_role("link").evaluate("link => link.href")
    assert address == f"{base_url}book/reproducing.html#installing"

    cell.write("while True: print('again')")
    cell.button("Run").click()
    expect(cell.output).to_contain_text("the rest is left out", timeout=PATIENCE)
    cell.wait_for("Running…")
    other.button("Run").click()
    other.wait_for("Waiting for another cell…")
    cell.button("Stop").click()
    cell.wait_for("Stopped.")
    other.wait_for("Stopped.")
    expect(cell.button("Run")).to_be_focused()

    cell.button("Reset").click()
    expect(cell.output).to_be_empty()
    assert cell.code == original
    assert cell.run().startswith("53.48")
    assert "crashed" in cell.run("import os\nos.abort()", "Failed.")
    assert len(requests) == 1
    assert faults == []


def test_a_shared_link_brings_the_edits_marked_and_does_not_run_them(page, base_url):
    visit(page, base_url, PAGE)
    edits = {1: f"print('μ → {MARKUP}')", 4: "1 + 1"}
    for index, code in edits.items():
        Cell(page, index).write(code)
    Cell(page, 4).button("Share").click()
    link = Cell(page, 4).box.get_by_role("textbox", name="Link").input_value()

    other = page.context.new_page()
    requests = requests_for_python(other)
    faults = visit(other, base_url, PAGE, link.removeprefix(f"{base_url}{PAGE}.html"))
    expect(Cell(other, 4).editor).to_be_in_viewport()
    for index, code in edits.items():
        expect(Cell(other, index).editor).to_have_text(code)
        expect(Cell(other, index).notice).to_contain_text("came from a link")
        expect(Cell(other, index).status).to_be_empty()
    expect(other.get_by_role("note")).to_have_count(len(edits))
    Cell(other, 4).button("Reset").click()
    expect(Cell(other, 4).notice).to_be_hidden()
    assert (requests, faults) == ([], [])


def test_a_damaged_link_says_so_and_changes_nothing(page, base_url):
    good = fragment_with([["a-problem-1", "print('from the link')"]])
    faults = visit(page, base_url, PAGE, good[:-6])
    cell = Cell(page)
    original = cell.code
    alert = page.locator("article").get_by_role("alert")
    expect(alert).to_be_in_viewport()
    for fragment, message in [
        (good[:20] + good[21:], "damaged"),
        ("#code=%", "damaged"),
        (fragment_with({"a-problem-1": 1}), "damaged"),
        (fragment_with([["a-problem-1", None]]), "damaged"),
        (fragment_with([["a-problem-1", "x" * 10**7]]), "damaged"),
        (fragment_with([["gone-1", MARKUP]]), f"does not have. It holds this code:{MARKUP}"),
    ]:
        page.evaluate("location.hash = 'a-measure'")
        expect(alert).to_have_count(0)
        page.evaluate("fragment => location.hash = fragment", fragment)
        expect(alert).to_contain_text(message)
        assert cell.code == original
    page.evaluate("fragment => location.hash = fragment", good)
    expect(cell.editor).to_have_text("print('from the link')")
    assert faults == []


def test_a_missing_or_cut_runtime_is_named_and_the_next_run_tries_again(page, base_url):
    visit(page, base_url, PAGE)
    cell = Cell(page)
    runtime = re.compile(r"runtime\.js")
    for answer in lambda route: route.abort(), lambda route: route.fulfill(body="document.cur"):
        page.route(runtime, answer)
        assert "runtime.js is missing or damaged" in cell.run("1 + 1", "Failed.")
        page.unroute(runtime)
    assert cell.run() == "2\n"


@pytest.mark.parametrize("base_url", ["file"], indirect=True)
class TestInAFolder:
    def test_keys_belong_to_the_editor_except_that_tab_leaves_it(self, page, base_url):
        visit(page, base_url, PAGE)
        cell = Cell(page)
        cell.write("1")
        page.keyboard.type("/2")
        page.keyboard.press("ArrowLeft")
        page.keyboard.type("4")
        expect(cell.editor).to_have_text("1/42")
        page.keyboard.press("Tab")
        expect(cell.editor).not_to_be_focused()
        page.keyboard.press("Shift+Tab")
        expect(cell.editor).to_be_focused()

    def test_going_back_to_a_shared_link_keeps_later_edits(self, page, base_url):
        visit(page, base_url, PAGE)
        cell = Cell(page)
        cell.write("'shared'")
        cell.button("Share").click()
        expect(page).to_have_url(re.compile("#code="))
        page.evaluate("location.hash = 'a-measure'")
        cell.write("'later'")
        page.go_back()
        page.wait_for_timeout(500)  # nothing should happen
        assert cell.code == "'later'"
        cell.button("Reset").click()
        expect(page).to_have_url(f"{base_url}{PAGE}.html")

    def test_the_stored_output_goes_when_the_code_changes(self, page, base_url):
        visit(page, base_url, "notebooks/04_runtime")
        cell = Cell(page)
        stored = cell.box.locator(".edo-output")
        expect(stored).to_be_visible()
        cell.write("1")
        expect(stored).to_be_hidden()
        cell.button("Reset").click()
        expect(stored).to_be_visible()

    def test_a_cell_fits_a_phone_and_follows_dark_mode(self, page, base_url):
        page.set_viewport_size({"width": 320, "height": 700})
        page.emulate_media(color_scheme="dark")
        visit(page, base_url, PAGE)
        cell = Cell(page)
        cell.button("Share").tap()
        expect(cell.box.get_by_role("textbox", name="Link")).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 320
        assert cell.button("Run").bounding_box()["height"] >= 44
        expect(cell.box.locator(".cm-editor")).to_have_css("background-color", "rgb(28, 34, 43)")

    def test_without_javascript_the_listings_remain(self, browser, base_url):
        with browser.new_context(java_script_enabled=False) as context:
            page = context.new_page()
            page.goto(f"{base_url}notebooks/01_introduction.html")
            expect(page.locator("#try-it pre").first).to_contain_text("edo.paper_trap")
            expect(page.locator("#try-it pre").first).to_be_visible()
            expect(page.locator("#try-it img")).to_be_visible()
            expect(page.locator(".edo-answer")).to_be_hidden()
