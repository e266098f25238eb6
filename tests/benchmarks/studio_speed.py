"""Measures the studio in Chromium: `python tests/benchmarks/studio_speed.py`. It needs Linux.

A mistake must show within 0.25 s of its key in a model of 200 blocks. A run flat out may take 1.3
times as long as `gpss run`. Memory may grow by a tenth from the first quarter of a long watch to
its end. Use the compiled engine, on a machine that is otherwise idle.
"""

import argparse
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

GPSS = [sys.executable, "-P", "-m", "gpss"]
LONGEST_DELAY = 0.25
MOST_SLOWDOWN = 1.3
MOST_GROWTH = 1.1
KEYS = 20

# Runs in the page. It gives the seconds from an event until some element has been drawn.
STOPWATCH = """([event, selector, text]) => {
  window.lap = new Promise((resolve) => document.addEventListener(event, ({ timeStamp }) => {
    const observer = new MutationObserver(() => {
      if (!document.querySelector(selector)?.textContent.includes(text)) return;
      observer.disconnect();
      requestAnimationFrame(() => resolve((performance.now() - timeStamp) / 1000));
    });
    observer.observe(document.body, { subtree: true, childList: true, characterData: true });
  }, { once: true, capture: true }));
}"""


def line_of_stations(stations, moves):
    """A model of five blocks for each station and five more, which makes about so many moves."""
    lines = [" GENERATE (Exponential(1,0,10))", " ASSIGN Kind,1", " MARK"]
    for at in range(stations):
        lines += [f" QUEUE Line{at}", f" SEIZE Desk{at}", f" DEPART Line{at}"]
        lines += [" ADVANCE 8,4 ; the work", f" RELEASE Desk{at}"]
    lines += [" TABULATE Stay", " TERMINATE 1"]
    count = moves // len(lines)
    return "\n".join([*lines, "Stay TABLE M1,0,20,60", f" START {count}", ""])


@contextmanager
def studio(browser, model):
    """A studio on the model, as its page and its server's process."""
    environment = {**os.environ, "XDG_CACHE_HOME": str(model.parent / "cache")}
    command = [*GPSS, "studio", model, "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, env=environment, text=True, **pipes) as server:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        try:
            page.goto(server.stdout.readline().strip())
            page.locator("g.block").first.wait_for()
            page.get_by_role("button", name="Step").click()  # the runner is up once it has moved
            page.locator(".state", has_text="Paused").wait_for()
            reset(page)
            yield page, server
        finally:
            page.close()
            server.send_signal(signal.SIGINT)


def reset(page):
    page.get_by_role("button", name="Reset").click()
    page.locator(".state", has_text="Not running").wait_for()


def delays_of_mistakes(page):
    """Type a blank and then a letter that spoils a verb, and give the time to its underline."""
    page.locator(".cm-line", has_text="SEIZE").first.click()
    page.keyboard.press("Home")
    for _ in range(KEYS):
        page.keyboard.press("Space", delay=100)  # so the last key's work may still be going on
        page.evaluate(STOPWATCH, ["keydown", ".is-error", "X"])
        page.keyboard.press("X")
        yield page.evaluate("window.lap")
        page.keyboard.press("Backspace")
        page.locator(".text-problems .error").first.wait_for(state="detached")
        page.wait_for_timeout(200)


def slowdown(page, model, tab, repeats):
    """The median seconds of `gpss run`, and of the studio from the click to `Finished`."""
    page.get_by_role("tab", name=tab).click()
    plain, watched = [], []
    for _ in range(repeats):
        began = time.perf_counter()
        subprocess.run([*GPSS, "run", model], capture_output=True, check=True)
        plain.append(time.perf_counter() - began)
        page.evaluate(STOPWATCH, ["click", ".state", "Finished"])
        page.locator(".run").click()
        watched.append(page.evaluate("window.lap"))
        reset(page)
    return median(plain), median(watched)


def resident_megabytes(process):
    """Of a process and its descendants."""
    folder = Path(f"/proc/{process}")
    pages = int((folder / "statm").read_text().split()[1])
    children = " ".join(path.read_text() for path in folder.glob("task/*/children")).split()
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6 + sum(map(resident_megabytes, children))


def memory_while_watching(page, server, seconds):
    """The megabytes of the studio's processes and of the page's heap, early on and at the end."""
    tools = page.context.new_cdp_session(page)
    page.get_by_role("tab", name="Plots").click()
    for wait in (seconds / 4, seconds * 3 / 4):
        page.locator(".run").click()
        page.wait_for_timeout(1000 * wait)
        page.locator(".run").click()  # so that no frame is on its way
        page.locator(".state", has_text="Paused").wait_for()
        page.wait_for_timeout(500)
        tools.send("HeapProfiler.collectGarbage")
        yield resident_megabytes(server.pid), tools.send("Runtime.getHeapUsage")["usedSize"] / 1e6


def measure(browser, model, options):
    """Print each figure, and yield whether it is within its bound."""
    for stations in (1, 39):
        model.write_text(line_of_stations(stations, options.moves))
        blocks = 5 * stations + 5
        with studio(browser, model) as (page, _):
            for tab in ("Blocks", "Plots"):
                plain, watched = slowdown(page, model, tab, options.repeats)
                print(
                    f"{blocks} blocks, watching {tab}: {watched:.2f} s, and gpss run {plain:.2f} s:"
                    f" {watched / plain:.2f} times"
                )
                yield watched / plain <= MOST_SLOWDOWN
    model.write_text(line_of_stations(39, 10**11))
    with studio(browser, model) as (page, server):
        delays = list(delays_of_mistakes(page))
        print(f"a mistake in 200 blocks: median {median(delays):.3f} s, worst {max(delays):.3f} s")
        yield median(delays) <= LONGEST_DELAY
        early, late = memory_while_watching(page, server, options.seconds)
        for name, first, last in zip(("processes", "page's heap"), early, late, strict=True):
            print(f"memory of the {name}: {first:.1f} MB, and then {last:.1f} MB")
            yield last <= MOST_GROWTH * first


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--moves", type=int, default=40_000_000, help="in each timed run")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=80, help="of the long watch")
    options = parser.parse_args()
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        verdicts = list(measure(browser, Path(folder, "line.gps"), options))
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
