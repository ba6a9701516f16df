"""The dashboard as a user handles it."""

import io
from pathlib import Path

import pandas as pd
from playwright.sync_api import expect

import mfa
from benchmarks import driving
from mfa.ui.display import ROW_HEIGHT

# A toast lasts 4 s, which a busy machine may spend between two looks at the page.
RECORD_TOASTS = """window.toasts = new Set();
new MutationObserver(() => {
    for (const toast of document.getElementsByClassName("stToast")) toasts.add(toast.textContent);
}).observe(document, {childList: true, subtree: true, characterData: true});"""


class Dashboard:
    def __init__(self, page):
        self.page = page
        self.answer = page.locator(".mfa-answer").first
        self.listed = page.locator(".st-key-my-studies a")

    def load(self, url):
        self.page.goto(url)
        return self.ready()

    def ready(self):
        self.answer.wait_for()
        driving.settle(self.page)
        return self

    def says(self, text):
        expect(self.answer).to_contain_text(text)
        self.ready()

    def shows(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def toasted(self, text):
        self.page.wait_for_function(
            "text => [...toasts].some(toast => toast.includes(text))", arg=text
        )

    def go(self, title):
        self.page.locator(".st-key-navigation").get_by_role("link", name=title).click()
        expect(self.page.locator(".st-key-here")).to_have_text(title)
        self.ready()

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name).last.click()
        self.ready()

    def unfold(self, title):
        """Waits until the expander has slid open, since its contents move until then."""
        self.page.get_by_text(title, exact=True).click()
        self.ready()
        self.page.wait_for_function(
            """() => [...document.querySelectorAll("details")]
                .every(details => !details.getAnimations().length)"""
        )

    def solve(self):
        self.page.get_by_role("button", name="Solve", exact=True).click()

    def field(self, key):
        return self.page.locator(f'[class*="st-key-{key}"] input').first

    def enter(self, key, text):
        self.field(key).fill(text)
        self.field(key).press("Enter")
        self.ready()

    def handle(self, name):
        return driving.handle(self.page, name)

    def where(self, name):
        return driving.middle(self.handle(name))

    def drag(self, name, right, down):
        before = self.answer.inner_text()
        driving.drag(self.page, name, right, down)
        expect(self.answer).not_to_have_text(before)
        self.ready()

    def upload(self, name, content):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.page.locator("input[type=file]").last.set_input_files(file)

    def download(self, selector):
        with self.page.expect_download() as started:
            self.page.locator(f'[class*="st-key-download-{selector}"] button:visible').click()
        return Path(started.value.path()).read_bytes()

    def table(self, name):
        return pd.read_csv(io.BytesIO(self.download(name)))

    def open_menu(self):
        self.page.locator(".st-key-study-menu button:visible").first.click()
        self.ready()

    def view_link(self):
        self.open_menu()
        self.press("Make a view link")
        return self.page.locator(".st-key-view-link code").inner_text()

    def study(self):
        self.open_menu()
        study = mfa.load_study(self.download("study"))
        self.page.keyboard.press("Escape")
        self.ready()
        return study

    def grid(self, table):
        grid = self.page.locator(f'[class*="st-key-{table}-"] [data-testid="stDataFrame"]').first
        grid.scroll_into_view_if_needed()
        return grid

    def click_row(self, grid, row, right):
        """The grid only takes a click where it has already seen the mouse."""
        position = {"x": right, "y": ROW_HEIGHT * (row + 1.5)}
        grid.hover(position=position)
        driving.settle(self.page)
        grid.click(position=position, delay=100)

    def edit_cell(self, table, column, row, text):
        """The grid is a canvas, so go to the cell by keyboard."""
        grid = self.ready().grid(table)
        self.click_row(grid, row, 25)
        for step in range(column + 1):
            if step:
                self.page.keyboard.press("ArrowRight")
            cell = grid.get_by_test_id(f"glide-cell-{step}-{row}")
            expect(cell).to_have_attribute("aria-selected", "true")
        self.page.keyboard.press("Enter")
        editor = self.page.locator("#portal :is(input, textarea)")
        editor.fill(text)
        expect(editor).to_have_value(text)
        editor.press("Enter")
        expect(editor).to_have_count(0)
