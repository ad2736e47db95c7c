"""Reading the book on a narrow screen, and without a pointer."""

import pytest
from playwright.sync_api import expect

# The lowest contrast of any text in an element with that element's background, as WCAG defines it.
LOWEST_CONTRAST = """element => {
    const luminance = (colour) => {
        const linear = colour.match(/[\\d.]+/g).map(value => value / 255)
            .map(c => c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4);
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05;
    };
    const ground = luminance(getComputedStyle(element).backgroundColor);
    const texts = [...element.querySelectorAll(".pre")];
    return Math.min(...texts.map(text => luminance(getComputedStyle(text).color) / ground));
}"""


@pytest.fixture
def visit(page, quick_book):
    def open_page(address, width=390):
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(f"{(quick_book / 'html').as_uri()}/{address}")
        page.evaluate("async () => { await window.MathJax?.startup?.promise; }")

    return open_page


def test_a_formula_that_does_not_fit_says_so_and_scrolls_by_keyboard(page, visit):
    visit("notebooks/10_depth.html", width=280)
    formula = page.locator("mjx-container[display].edo-overflows").first
    expect(formula).to_have_attribute("tabindex", "0")
    assert "Scroll" in formula.evaluate("box => getComputedStyle(box, '::before').content")
    formula.press("ArrowRight")
    page.wait_for_function("box => box.scrollLeft > 0", arg=formula.element_handle())


def test_tapping_a_figure_enlarges_it(page, visit):
    visit("notebooks/01_introduction.html")
    figure = page.locator("figure img").first
    figure.tap()
    enlarged = page.locator("dialog[open] img")
    assert enlarged.bounding_box()["width"] > 2 * figure.bounding_box()["width"]
    page.keyboard.press("Escape")
    expect(enlarged).to_have_count(0)


def test_the_contents_drawer_closes_after_a_choice(page, visit):
    visit("book/reproducing.html")
    page.locator("button.secondary-toggle").tap()
    page.locator("dialog[open] a", has_text="The claims file").tap()
    expect(page.locator("dialog[open]")).to_have_count(0)
    expect(page.locator("#the-claims-file > h2")).to_be_in_viewport()


def test_tab_passes_the_formulas_and_shows_a_ring_on_the_menu_button(page, visit):
    visit("notebooks/01_introduction.html")
    assert page.locator("article .math").count() > 10
    focused = page.locator(":focus")
    menu_rings = []
    while not page.locator(".prev-next-area a:focus").count():
        page.keyboard.press("Tab")
        assert not focused.evaluate("element => !!element.closest('.math')")
        if page.locator(".primary-toggle:focus").count():
            menu_rings.append(focused.evaluate("button => getComputedStyle(button).outline"))
    (ring,) = menu_rings
    assert "solid" in ring
    assert "3px" in ring


def test_a_linked_api_entry_is_legible_in_dark_mode(page, visit):
    page.emulate_media(color_scheme="dark")
    visit("book/api.html#edo_lib.exact_runtime")
    assert page.locator("dt:target").evaluate(LOWEST_CONTRAST) >= 4.5
