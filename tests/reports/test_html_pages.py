"""The pages of `--html`, as a real browser lays them out."""

import base64
import html
import json
import os
import re
import shutil
import subprocess
import xml.etree.ElementTree as xml

import pytest

from support import cli

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
WIDTHS = {"phone": 360, "desk": 1280}
HOSTILE = "</pre></svg><img src=x onerror=alert(1)>$x^{2}$ {{7*7}} 日本"

# Arrivals at 4, 8...; by 101, Joe has taken 11 of the 25 and the other 14 wait.
OVERLOADED = f"""\
; {HOSTILE}
Waits QTABLE Line,0,10,5
      GENERATE 4
      SAVEVALUE Note,"{HOSTILE}"
      QUEUE Line
      SEIZE Joe
      DEPART Line
      ADVANCE 9
      RELEASE Joe
      TEST E 1,2,Out
Never TRANSFER ,P$Where
Out   TERMINATE
      GENERATE 101
      TERMINATE 1
      START 1
"""
STAGE = """\
At{0} QUEUE Line{0}
 SEIZE Machine_with_a_very_long_name_{0}
 DEPART Line{0}
 ADVANCE {1}
 RELEASE Machine_with_a_very_long_name_{0}
 TRANSFER 0.01,,At{2}
"""
LARGE = (
    " GENERATE 10\n"
    + "".join(STAGE.format(at, 8 if at == 17 else 2, 7 * at % 32) for at in range(32))
    + " TERMINATE\n GENERATE 1,,,300\n SEIZE XN1\n RELEASE XN1\n TERMINATE\n"
    + " GENERATE 2000\n TERMINATE 1\n START 1\n"
)
# Fifty customers who never leave: a long line, but a bounded one.
CLOSED_H = """\
         SIMULATE
         GENERATE  ,,,50
 BACK    QUEUE     LINE
         SEIZE     JOE
         DEPART    LINE
         ADVANCE   1
         RELEASE   JOE
         TRANSFER  ,BACK
         GENERATE  40
         TERMINATE 1
         START     1
         RESET
         START     1
         END
"""
STUDY = """\
Service EQU 1
Note EQU "plain"
 GENERATE 4,3
 QUEUE Line
 SEIZE Joe
 DEPART Line
 ADVANCE Service
 RELEASE Joe
 TERMINATE
 GENERATE 400
 TERMINATE 1
 START 1
"""
SCENARIOS = ["-n", "3", "--jobs", "1", "--measure", "QT$Line"]
PAGES = {
    "overloaded": (OVERLOADED, 0, ["run"]),
    "large": (LARGE, 0, ["run"]),
    "closed": (CLOSED_H, 0, ["run"]),
    "sampled": (
        "Rise EQU 1\n GENERATE 2\n SAVEVALUE Total+,Rise\n TERMINATE 1\n",
        0,
        [
            *("run", "--set", "Rise=3", "--seed", "7", "-c", "START 4"),
            *("--every", "2", "--measure", "X$Total#2"),
        ],
    ),
    "no blocks": (" SHOW 1\n", 0, ["run"]),
    "study": (
        STUDY,
        0,
        [
            *("experiment", *SCENARIOS, "--warmup", "40", "--minimise", "QT$Line"),
            *("--vary", "Service=1,9", "--vary", 'Note="$a^$<img>"'),
        ],
    ),
    "failed": (STUDY, 1, ["experiment", *SCENARIOS, "--vary", "Service=1,-1"]),
}
# The pages allow no script of their own, so each is measured from outside, in a frame.
PROBE = """<script>
onload = () => {
  const found = {};
  for (const frame of document.querySelectorAll("iframe")) {
    const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
    const box = element => element.getBoundingClientRect();
    const words = element => element.textContent.trim().replace(/\\s+/g, " ");
    const spills = text => {
      const [inner, outer] = [box(text), box(text.closest("svg"))];
      return inner.left < outer.left - 1 || inner.right > outer.right + 1;
    };
    found[frame.name] = {
      overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
      foreign: all("script, img, link, iframe, [src], [onerror]").length
        + all("a:not([href^='#'], [download][href^='data:image/'])").length,
      deadLinks: all("a[href^='#']").map(a => a.getAttribute("href"))
        .filter(target => !page.querySelector(target)).length,
      ids: all("[id]").map(element => element.id),
      spilt: all(".block-diagram text").filter(spills).map(words),
      saves: all("figure a[download]").map(a => a.download),
      chartWidths: all("figure svg").map(chart => box(chart).width),
      texts: Object.fromEntries(SELECTORS.map(selector => [selector, all(selector).map(words)])),
      branches: all(".branch").length,
    };
  }
  document.body.textContent = JSON.stringify(found);
};
</script>"""
SELECTORS = [
    ".finding",
    ".block",
    ".unused",
    ".usage",
    "figcaption",
    "svg text",
    "tr",
    "pre",
    "#options",
]


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder, written = tmp_path_factory.mktemp("pages"), {}
    for name, (text, status, arguments) in PAGES.items():
        (folder / "model.gps").write_text(text, encoding="utf-8")
        result = cli(*arguments, folder / "model.gps", "--html", folder / f"{name}.html")
        assert result.exit_code == status, result.stderr
        written[name] = (folder / f"{name}.html").read_text(encoding="utf-8")
    return written


@pytest.fixture(scope="module")
def seen(request, tmp_path_factory):
    browser = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not browser:
        pytest.skip("no Chromium or Chrome is installed")
    folder = tmp_path_factory.mktemp("browser")
    frames = "".join(
        f'<iframe name="{name} {device}" width="{width}" srcdoc="{html.escape(page)}"></iframe>'
        for name, page in request.getfixturevalue("pages").items()
        for device, width in WIDTHS.items()
    )
    probe = PROBE.replace("SELECTORS", json.dumps(SELECTORS))
    frames = f'<!DOCTYPE html><meta charset="utf-8">{probe}<body>{frames}'
    (folder / "frames.html").write_text(frames, encoding="utf-8")
    flags = [*FLAGS, f"--user-data-dir={folder / 'profile'}"]
    flags += ["--no-sandbox"] if os.name == "posix" and os.geteuid() == 0 else []
    command = [browser, *flags, "--dump-dom", (folder / "frames.html").as_uri()]
    dumped = subprocess.run(command, capture_output=True, check=True, timeout=300).stdout.decode()
    return json.loads(html.unescape(re.search(r"<body>(.*)</body>", dumped, re.S)[1]))


@pytest.mark.parametrize("name", PAGES)
def test_a_page_refers_to_nothing_outside_itself(pages, name):
    assert not re.search(r"https?:|url\(|@import|<script|<img", pages[name])


@pytest.mark.parametrize("device", WIDTHS)
@pytest.mark.parametrize("name", PAGES)
def test_a_page_fits_and_hangs_together(seen, name, device):
    page = seen[f"{name} {device}"]
    assert (page["overflow"], page["foreign"], page["deadLinks"]) == (0, 0, 0)
    assert len(set(page["ids"])) == len(page["ids"])
    assert not page["spilt"]
    assert all(width > 280 for width in page["chartWidths"])


def test_the_diagram_has_counts_branches_and_who_waits(seen):
    page = seen["overloaded desk"]
    blocks = page["texts"][".block"]
    assert re.search(r"QUEUE Line 3 25 mean wait [\d.]+ 14 waiting$", blocks[2])
    assert blocks[3].endswith("SEIZE Joe 4 11 96.0% in use")
    assert blocks[5].endswith("ADVANCE 9 6 11 1 inside")
    assert {"no: 10", "computed"} <= set(page["texts"]["svg text"])
    assert [text.split()[0] for text in page["texts"][".unused"]] == ["Never"]
    assert page["branches"] == 2


def test_the_page_has_the_options_the_values_and_the_plots(seen):
    page = seen["sampled desk"]
    assert page["texts"]["#options"] == ['Run with --set Rise=3 --seed 7 -c "START 4"']
    assert {"TOTAL savevalue12", "RISE variable3", "X$Total#224"} <= set(page["texts"]["tr"])
    assert page["texts"]["figcaption"] == ["X$Total#2 from 6 to 24, last 24"]
    assert page["saves"] == ["x-total-2.png", "x-total-2.svg"]


def test_a_saved_chart_is_a_whole_file_with_titled_axes(pages):
    address = re.search(r'download="x-total-2.svg" href="[^,]*,([^"]*)"', pages["sampled"])
    texts = xml.fromstring(base64.b64decode(address[1])).findall(".//{*}text")
    assert {"Time", "X$Total#2"} <= {text.text for text in texts}


def test_an_overload_and_the_bottleneck_are_said_plainly(seen):
    texts = seen["overloaded desk"]["texts"]
    assert texts[".finding"][0].startswith("Overloaded")
    assert "queue LINE grows without bound: 14 of 25" in texts[".finding"][0]
    assert texts[".finding"][1].startswith("Bottleneck: facility JOE It is busy 96.0%")
    assert texts[".usage"] == ["JOE facility 96.0%"]
    assert [text.split()[:2] for text in texts["figcaption"]] == [
        ["Queue", "LINE"],
        ["Table", "WAITS"],
    ]


def test_a_closed_model_is_not_called_overloaded_and_has_both_reports(seen):
    texts = seen["closed desk"]["texts"]
    assert texts[".finding"][0].startswith("Bottleneck: facility JOE")
    assert texts[".block"][2].endswith("100.0% in use")
    assert sum("Simulation Report" in text for text in texts["pre"]) == 2


def test_a_large_model_has_every_block_and_the_busiest_first(seen):
    texts = seen["large phone"]["texts"]
    assert len(texts[".block"]) == 200
    assert len(texts[".usage"]) == 32 + 300
    assert texts[".usage"][0].startswith("MACHINE_WITH_A_VERY_LONG_NAME_17 ")
    assert len(texts["figcaption"]) == 12


def test_the_models_strings_stay_text(seen):
    texts = seen["overloaded desk"]["texts"]
    report, source = texts["pre"]
    assert all(HOSTILE in text for text in (report, source, texts[".block"][1]))
    assert any('"$a^$<img>"' in text for text in seen["study desk"]["texts"]["svg text"])


def test_an_experiment_has_intervals_a_comparison_and_warm_up_plots(seen):
    page = seen["study desk"]
    assert {"intervals", "comparison", "warm-up", "warnings"} <= set(page["ids"])
    assert len(page["chartWidths"]) == 1 + 1 + 2
    assert any(text.startswith("Overloaded: Service=9") for text in page["texts"][".finding"])
    # No gap is shorter than the quick service, so nobody waits; the slow one has no interval.
    quick, slow = page["texts"]["tr"][1:3]
    assert "[0, 0]" in quick
    assert "[" not in slow


def test_failures_are_shown_with_their_cause(seen):
    findings = seen["failed desk"]["texts"][".finding"]
    assert "failed" in findings[0]
    assert any("Line 7: the time -1 is negative" in text for text in findings)
