"""Use a live cell as a reader does."""

import re

from playwright.sync_api import expect

PATIENCE = 180_000  # milliseconds; starting Python is slow on a busy machine


class Cell:
    def __init__(self, page, index=0):
        self.box = page.locator(".edo-live").nth(index)
        self.editor = self.box.get_by_role("textbox", name="Python code")
        self.status = self.box.get_by_role("status")
        self.output = self.box.get_by_role("log")
        self.notice = self.box.get_by_role("note")

    @property
    def code(self):
        return self.box.locator("pre").first.text_content()

    def button(self, name):
        return self.box.get_by_role("button", name=name, exact=True)

    def write(self, code):
        self.editor.press("ControlOrMeta+a")
        self.box.page.keyboard.insert_text(code)

    def wait_for(self, status):
        expect(self.status).to_have_text(status, timeout=PATIENCE)

    def run(self, code=None, status="Done."):
        """Run the cell, after replacing its code if some is given. Return the output's text."""
        if code is not None:
            self.write(code)
        self.button("Run").click()
        self.wait_for(re.compile("Done|Failed"))
        assert self.status.inner_text() == status, self.output.text_content()
        return self.output.text_content()
