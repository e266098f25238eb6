"""`gpss diagram`: what is drawn, that nothing collides, and that the counts are true."""

import itertools
import re
import xml.etree.ElementTree as xml
from collections import Counter

import pytest
from engine.generated import generated_model

import gpss
from gpss.language import ANYWHERE, Way
from gpss.loading import program_of
from gpss.reports.block_diagram import diagram_columns, placing
from gpss.reports.block_diagram.branch_counts import branch_counts
from gpss.reports.block_diagram.marks import Words
from gpss.reports.block_diagram.nodes import nodes_of
from support import MODELS, cli

SVG = "{http://www.w3.org/2000/svg}"
# Arrivals at 4, 8, ... 100. One who finds two waiting is lost.
SHOP = """\
      GENERATE  4               ; <b>customers</b> & friends
      TEST L    Q$Line,2,Lost
      QUEUE     Line
      SEIZE     Joe
      DEPART    Line
      ADVANCE   9
      RELEASE   Joe
      TERMINATE
Lost  TERMINATE
      GENERATE  101
      TERMINATE 1
      START     1
"""
STAGE = " TEST L Q{0},5,At{1}\nAt{0} QUEUE {0} ; a comment, as long as most are\n DEPART {0}\n"
LONG = " GENERATE 1\n" + "".join(STAGE.format(at, 7 * at % 56 + 1) for at in range(1, 57))
LONG += " TERMINATE 1\n START 9\n"


@pytest.fixture
def draw(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def picture(text, name="model.svg", *options):
        (tmp_path / "model.gps").write_text(text, encoding="utf-8")
        result = cli("diagram", "model.gps", "-o", name, *options)
        assert result.exit_code == 0, result.stderr
        return (tmp_path / name).read_bytes()

    return picture


def words(svg):
    """The words of each block, and under 0 those between the blocks."""
    found = {}
    for group in xml.fromstring(svg).iter(f"{SVG}g"):
        texts = found.setdefault(int(group.get("data-block", 0)), [])
        texts += (text.text for text in group.iter(f"{SVG}text"))
    return found


def test_each_block_has_its_words_and_the_branch_its_caption(draw):
    found = words(draw(SHOP))
    assert " ".join(found[1]) == "GENERATE 4 1 <b>customers</b> & friends"
    assert set(found[2]) == {"TEST L", "Q$Line,2,Lost", "2"}
    assert found[9] == ["9", "Lost", "TERMINATE"]
    assert "no" in found[0]
    assert words(draw(SHOP, "model.svg", "--no-comments"))[1] == ["GENERATE", "4", "1"]


def test_the_counts_follow_a_hand_trace(draw):
    # Joe starts 11 by time 101 and 2 wait, so 12 of the 25 are lost.
    found = words(draw(SHOP, "model.svg", "--counts"))
    assert "no: 12" in found[0]
    assert {"13", "2 waiting"} <= set(found[3])
    assert {"11", "96.0% in use"} <= set(found[4])


def test_taking_and_giving_back_have_symbols_of_their_own():
    blocks = ["SEIZE 1", "RELEASE 1", "PREEMPT 1", "RETURN 1", "ENTER S", "LEAVE S", "QUEUE 1"]
    blocks += ["DEPART 1", "ADVANCE 1", "ASSIGN 1,1", "SPLIT 1", "ASSEMBLE 2", "TEST E 1,1"]
    text = "\n ".join(["S STORAGE 1", "GENERATE 1", *blocks, "TERMINATE 1"])
    (svg,) = diagram_columns(program_of(gpss.parse(text)), height=float("inf"))
    groups = [group for group in xml.fromstring(svg) if group.get("data-block")]
    shapes = {tuple(path.get("d") for path in group.iter("path")) for group in groups}
    assert len(shapes) == len(groups) == len(blocks) + 2


def test_a_transfer_by_a_function_leads_to_its_labels(draw):
    text = "Way FUNCTION RN1,D2\n.5,Left/1,Right\n GENERATE 1\n TRANSFER FN,Way\n GENERATE 9\n"
    text += "Left TERMINATE\nRight TERMINATE 1\n"
    (node,) = [
        each for each in nodes_of(program_of(gpss.parse(text)), None, True, False) if each.exits
    ]
    assert [way.name for way in node.exits] == ["Left", "Right"]


def test_a_live_diagram_has_a_place_for_each_count():
    for column in diagram_columns(program_of(gpss.parse(SHOP)), live=True):
        for group in xml.fromstring(column).findall("g[@data-block]"):
            assert group.get("data-line") == group.get("data-block")
            empty = [text.get("class") for text in group.iter("text") if not text.text]
            assert empty == ["entries", "held"]


def boxes(drawing):
    """The rectangle of each line of text."""
    for group in drawing.groups:
        for mark in group.marks:
            if isinstance(mark, Words) and mark.text:
                width = mark.font.width(mark.text)
                left = mark.at[0] - width * {"start": 0, "middle": 0.5, "end": 1}[mark.anchor]
                x, y = left + group.origin[0], mark.at[1] + group.origin[1]
                yield x, y - 0.8 * mark.font.size, x + width, y, mark.text


@pytest.mark.parametrize(
    "text",
    [LONG, *((MODELS / f"{name}.gps").read_text() for name in ("queue_disciplines", "telephone"))],
    ids=["170 blocks", "user chains", "branches"],
)
def test_no_words_collide_or_leave_the_picture(text):
    model = gpss.parse(text)
    session = gpss.Session(model)
    session.run(until=50)
    nodes = nodes_of(program_of(model), session.snapshot(), True, True)
    columns = placing.columns(nodes, placing.pleasing_height(nodes))
    numbers = [group.number for column in columns for group in column.groups if group.number]
    assert numbers == list(range(1, len(nodes) + 1))
    for column in columns:
        found = list(boxes(column))
        for left, top, right, bottom, text in found:
            assert 0 <= left < right <= column.width, text
            assert 0 <= top < bottom <= column.height, text
        for one, other in itertools.combinations(found, 2):
            is_apart = one[2] <= other[0] or other[2] <= one[0]
            assert is_apart or one[3] <= other[1] or other[3] <= one[1], (one, other)


def test_a_long_model_is_printed_on_several_pages_and_a_short_one_on_one(draw):
    assert draw(SHOP, "a.png").startswith(b"\x89PNG")
    texts = (SHOP, " GENERATE 1\n" + " ADVANCE 1 ; a wait of one minute\n" * 100 + " TERMINATE 1\n")
    pages = [len(re.findall(rb"/Type /Page\b", draw(text, "a.pdf"))) for text in texts]
    assert pages[0] == 1 < pages[1]


class Ways(gpss.Listener):
    """Counts the moves from block to block, and keeps the counts of each START with its report."""

    def __init__(self):
        self.last, self.taken, self.starts = {}, Counter(), []

    def moved(self, move):
        if move.entered:
            self.taken[self.last.get(move.transaction), move.block] += 1
            self.last[move.transaction] = move.block

    def report(self, snapshot):
        self.starts.append((snapshot, self.taken))
        self.taken = Counter()


@pytest.mark.parametrize("dialect", ["world", "h"])
def test_the_counts_on_branches_are_those_of_a_trace(dialect):
    compared = 0
    for seed in range(12):
        model, ways = gpss.parse(generated_model(seed, dialect), dialect=dialect), Ways()
        session = gpss.Session(model, listener=ways)
        session.trace()
        session.run()
        since = 0
        for snapshot, taken in ways.starts:
            if snapshot.start_time != since:  # no RESET came before it
                break
            since, counted = snapshot.end_time, Counter()
            for (source, edge), count in branch_counts(program_of(model), snapshot).items():
                if edge.way is not Way.DISPATCH and edge.target != ANYWHERE:
                    counted[source, edge.target] += count
            compared += len(counted)
            assert {way: taken[way] for way in counted} == dict(counted), seed
    assert compared > 100


def test_a_count_that_reset_has_blurred_is_left_out():
    text = " GENERATE 2\n TRANSFER .5,,Slow\n ADVANCE 30\n TERMINATE 1\nSlow ADVANCE 40\n"
    model = gpss.parse(text + " TERMINATE 1\n START 20\n RESET\n START 20\n")
    counts = branch_counts(program_of(model), gpss.run(model).snapshots[-1])
    assert not [branch for branch in counts if branch.source == 2]


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [(SHOP, "a.jpg", ".png, .svg or .pdf"), (" SHOW 1", "a.svg", "no blocks")],
)
def test_refusals(tmp_path, text, name, cause):
    (tmp_path / "m.gps").write_text(text)
    result = cli("diagram", tmp_path / "m.gps", "-o", tmp_path / name)
    assert (result.exit_code, cause in result.stderr, (tmp_path / name).exists()) == (
        1,
        True,
        False,
    )
