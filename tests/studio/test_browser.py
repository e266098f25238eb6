"""The studio in a real browser. The tests share one page, and each opens its own file."""

import os
import re
import shlex
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from support import cli

PATIENCE = 120_000  # in milliseconds, and only ever used up by a failure
# Customers come at 10, 20, 30 and 40. With a Work of 15 they wait 0, 5, 10 and 15.
SHOP = """\
Work    EQU       15
Waits   QTABLE    Line,0,5,6
        GENERATE  10,,,4
        QUEUE     Line
        SEIZE     Clerk
        DEPART    Line
        ADVANCE   Work
        RELEASE   Clerk
        TERMINATE 1
        START     4
"""


@pytest.fixture(scope="module")
def browser():
    """Playwright's loop would disturb other tests that use asyncio, so it ends with this module."""
    with sync_playwright() as playwright:
        names = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
        paths = [*map(shutil.which, names), playwright.chromium.executable_path]
        path = next((path for path in paths if path and os.path.exists(path)), None)
        if path is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium is installed")
        expect.set_options(timeout=PATIENCE)
        yield playwright.chromium.launch(executable_path=path)


class Studio:
    """The page, and what a user does on it."""

    def __init__(self, browser, served):
        self.folder, self.address = served.folder, served.address
        self.page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
        self.page.set_default_timeout(PATIENCE)
        self.faults, self.requests = [], []
        self.page.on("pageerror", lambda error: self.faults.append(error))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.find = self.page.locator
        self.text, self.state = self.find(".cm-content"), self.find(".state")
        self.page.goto(served.address)
        expect(self.find(".file-name")).not_to_be_empty()
        if self.find(".file-state").inner_text() == "new":
            self.press("Close")

    def press(self, name):
        """Press the button of that name, in the dialog if one is open."""
        self.page.get_by_role("button", name=name, exact=True).last.click()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()

    def choose(self, name):
        expect(self.find(".q-dialog")).to_have_count(0)
        self.press("Open")
        self.find(".choice").get_by_text(name, exact=True).first.click()
        expect(self.find(".file-name")).to_have_text(name)
        expect(self.find(".q-dialog")).to_have_count(0)

    def open(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        self.choose(name)
        self.tab("Blocks")

    def line(self, number):
        return self.find(".cm-line").nth(number - 1)

    def retype(self, number, text):
        self.line(number).click()
        for key in ("End", "Shift+Home"):
            self.page.keyboard.press(key)
        self.page.keyboard.type(text)

    def enter(self, label, text):
        self.page.get_by_label(label, exact=True).fill(text)
        self.page.keyboard.press("Enter")

    def run(self, state="Finished"):
        self.find(".run").click()
        expect(self.state).to_have_text(state)

    def save_from_menu(self, button, item):
        with self.page.expect_download() as download:
            self.press(button)
            self.find(".q-menu").get_by_text(item).click()
        return Path(download.value.path()).read_bytes()

    def report(self):
        self.tab("Report")
        expect(self.find(".report")).to_contain_text("Simulation Report")
        return self.find(".report").text_content()


@pytest.fixture(scope="module")
def shared_studio(browser, served):
    return Studio(browser, served)


@pytest.fixture
def studio(shared_studio):
    yield shared_studio
    assert shared_studio.faults == []
    own = shared_studio.address.partition("?")[0]
    assert [url for url in shared_studio.requests if own not in url[: len(own) + 5]] == []


def test_from_an_example_to_a_plot(studio):
    studio.choose("barber.gps")
    studio.run()
    studio.tab("Plots")
    plot = studio.find(".plot", has_text="Q$Line")
    expect(plot.locator(".chart svg")).to_contain_text("400")  # the day lasts 480
    assert studio.save_from_menu("Save the plot of Q$Line", "PNG").startswith(b"\x89PNG")


def test_a_mistake_is_mended_and_the_report_is_that_of_gpss_run(studio):
    studio.open("mend.gps", SHOP.replace("SEIZE ", "SIEZE "))
    expect(studio.find(".is-error")).to_have_text("SIEZE")
    expect(studio.find(".text-problems .advice").first).to_contain_text("SEIZE")
    studio.retype(5, "SEIZE     Clerk")
    expect(studio.find(".text-problems .problem")).to_have_count(0)
    expect(studio.line(5).locator(".is-verb")).to_have_text("SEIZE")
    expect(studio.find(".help")).to_contain_text("SEIZE A")
    studio.retype(5, "SEIZE     Other")
    expect(studio.find("#B3")).to_contain_text("Other")
    studio.retype(5, "SEIZE     Clerk")
    expect(studio.find("#B3")).to_contain_text("Clerk")
    studio.page.keyboard.press("ControlOrMeta+s")
    expect(studio.find(".file-state")).to_have_text("saved")
    assert (studio.folder / "mend.gps").read_text() == SHOP
    studio.run()
    printed = cli("run", studio.folder / "mend.gps").stdout
    assert studio.report() == printed
    expect(studio.find(".findings")).to_contain_text("CLERK")
    assert studio.save_from_menu("Save report", "Text").decode() == printed


def test_stepping_to_stops_and_looking_around(studio):
    studio.open("stops.gps", SHOP)
    expect(studio.find("g.block")).to_have_count(7)
    studio.press("Step")
    expect(studio.find(".clock")).to_contain_text("time 10 · 1 move")
    expect(studio.find(".cm-line.is-active")).to_contain_text("GENERATE")
    expect(studio.find("#B1 .held")).to_have_text("1 moving")

    studio.find(".cm-lineNumbers").get_by_text("8", exact=True).click()
    expect(studio.find("g.has-stop")).to_have_attribute("data-line", "8")
    studio.run("Stopped at line 8")
    expect(studio.find(".clock")).to_contain_text("time 25")
    expect(studio.find(".cm-line.is-active")).to_contain_text("RELEASE")
    expect(studio.find("#B2 .entries")).to_have_text("2")
    expect(studio.find("#B2 .held")).to_have_text("1 waiting")
    studio.find("#B2 .held").click()
    expect(studio.find(".listing", has_text="In block 2 QUEUE").first).to_contain_text("3 SEIZE")
    studio.enter("Show transaction", "1")
    expect(studio.find(".listing", has_text="Transaction 1")).to_contain_text("OwnsCLERK")

    studio.press("Stops (1)")
    studio.press("Remove the stop at line 8")
    studio.enter("Stop at time", "33")
    studio.enter("Stop when", "FC$Clerk=4")
    studio.press("Stops (2)")
    studio.run("Stopped at time 33")
    studio.run("Stopped when FC$Clerk=4")
    expect(studio.find(".clock")).to_contain_text("time 55")
    studio.enter("Command", "SHOW AC1+1000")
    expect(studio.find(".journal")).to_contain_text("1055")
    studio.run()
    assert studio.report() == cli("run", studio.folder / "stops.gps").stdout

    studio.tab("Entities")
    expect(studio.find(".listing", has_text="Queues")).to_contain_text("7.5")
    studio.tab("Plots")
    expect(studio.find(".plot", has_text="Table WAITS")).to_contain_text("4 entries, mean 7.5")
    studio.enter("Watch an expression", "QT$Line")
    expect(studio.find(".plot", has_text="QT$Line")).to_contain_text("now 7.5")
    studio.press("Run again to plot it")
    expect(studio.find(".plot", has_text="QT$Line").locator(".chart svg")).to_contain_text("Time")
    studio.press("Reset")
    expect(studio.state).to_have_text("Not running")


def test_a_stop_moves_with_its_line(studio):
    studio.open("moved.gps", SHOP)
    studio.find(".cm-lineNumbers").get_by_text("8", exact=True).click()
    expect(studio.find(".stop-gutter .stop")).to_have_count(1)
    studio.line(1).click()
    studio.page.keyboard.press("Enter")
    studio.run("Stopped at line 9")
    expect(studio.find(".cm-line.is-active")).to_contain_text("RELEASE")


def test_an_experiment_gives_the_table_of_its_command(studio, monkeypatch):
    studio.open("ask.gps", SHOP)
    studio.tab("Experiment")
    studio.page.get_by_label("Measures").click()
    studio.page.get_by_role("option", name="QT$Line").click()
    expect(studio.find(".q-menu")).to_have_count(0)
    studio.page.get_by_label("Vary", exact=True).click()
    studio.page.get_by_role("option", name="WORK").click()
    studio.page.get_by_label("Over the values").first.fill("15,20")
    studio.page.get_by_label("Replications").fill("2")
    expect(studio.find(".same-command")).to_contain_text("-n 2")
    studio.press("Run experiment")
    means = studio.find(".answer td:nth-child(3)")  # of each scenario, and of their difference
    expect(means).to_have_text(["7.500", "15.000", "7.500"])
    expect(studio.find(".curve svg")).to_have_count(1)
    monkeypatch.chdir(studio.folder)
    _, *arguments = shlex.split(studio.find(".same-command").inner_text())
    printed = cli(*arguments, "--jobs", "1").stdout
    assert studio.save_from_menu("Save table", "Text").decode() == printed


def test_a_reload_keeps_unsaved_text_and_the_run(studio):
    studio.open("reload.gps", SHOP)
    studio.retype(1, "Work    EQU       20 ; 🙂 longer")
    studio.run()
    studio.page.reload()
    expect(studio.text).to_contain_text("20 ; 🙂 longer")
    expect(studio.find(".file-state")).to_have_text("not saved")
    expect(studio.find(".clock")).to_contain_text("time 90")
    assert (studio.folder / "reload.gps").read_text() == SHOP


def test_a_change_made_elsewhere_is_noticed(studio):
    path = studio.folder / "shared.gps"
    studio.open(path.name, SHOP)
    path.write_text(SHOP + "; theirs\n")
    expect(studio.text).to_contain_text("; theirs")
    studio.retype(11, "; mine")
    expect(studio.line(11)).to_have_text("; mine")
    expect(studio.find(".file-state")).to_have_text("not saved")
    path.write_text(SHOP + "; theirs again\n")
    expect(studio.find(".notice")).to_be_visible()
    studio.press("Save")
    expect(studio.find(".dialog-title")).to_have_text("Replace the file?")
    assert path.read_text().endswith("again\n")
    studio.press("Replace it")
    expect(studio.find(".file-state")).to_have_text("saved")
    assert path.read_text() == SHOP + "; mine\n"


def test_saving_outside_the_folder_is_refused(studio):
    studio.choose("loan.gps")
    studio.press("Save")
    studio.enter("Name", "../secret.gps")
    expect(studio.find(".dialog .problem.error")).to_contain_text("../secret.gps")
    assert (studio.folder.parent / "secret.gps").read_text() == "; outside the folder\n"
    studio.enter("Name", "mine")
    expect(studio.find(".file-name")).to_have_text("mine.gps")
    assert "GENERATE" in (studio.folder / "mine.gps").read_text()


def test_an_endless_model_can_be_paused_slowed_and_reset(studio):
    studio.open("endless.gps", " GENERATE 1\n TERMINATE\n GENERATE 1E15\n TERMINATE 1\n START 1\n")
    studio.run("Running")
    expect(studio.find("#B1 .entries")).to_contain_text(",")
    studio.run("Paused")
    assert "INTERRUPTED" in studio.report()
    studio.press("Reset")
    slider = studio.find(".q-slider__track-container")
    slider.click(position={"x": 1, "y": 5})
    expect(studio.find(".speed")).to_contain_text("1 move a second")
    studio.run("Running")
    expect(studio.find(".clock")).to_contain_text(re.compile(r" \d\d? moves"))
    slider.click(position={"x": slider.bounding_box()["width"] - 1, "y": 5})
    expect(studio.find(".clock")).to_contain_text(re.compile(r",\d{3} moves"))
    studio.press("Reset")
    expect(studio.state).to_have_text("Not running")


def test_a_models_text_stays_text(studio):
    markup = "<img src=x id=planted>{{7*6}}${7*6}`"
    studio.open(
        "markup.gps",
        f' GENERATE 1 ; {markup}\n SAVEVALUE Note,"{markup}"\n ASSIGN 1,"{markup}"\n ADVANCE 5\n'
        f" TERMINATE 1\n START 1\n SHOW X$Note\n; </script>{markup}\n",
    )
    studio.run()
    studio.page.reload()
    expect(studio.find(".journal")).to_contain_text(markup)
    expect(studio.find(".diagram")).to_contain_text("<img")
    for tab in ("Plots", "Entities", "Report"):
        studio.tab(tab)
        expect(studio.find(f".{tab.lower()}-tab")).to_contain_text(markup)
    studio.retype(4, f"TRANSFER ,{markup}")
    expect(studio.find(".text-problems .problem").first).to_be_visible()
    expect(studio.find("#planted")).to_have_count(0)


def test_a_second_tab_takes_over(studio):
    studio.open("tabs.gps", SHOP)
    second = studio.page.context.new_page()
    second.goto(studio.address)
    expect(second.locator(".cm-content")).to_contain_text("QTABLE")
    studio.press("Use it here")
    expect(second.locator(".cm-content")).to_have_count(0)
    second.close()
    expect(studio.text).to_contain_text("QTABLE")
