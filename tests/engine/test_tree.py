"""The balanced tree of a long line against a plain list."""

from bisect import insort
from random import Random

import pytest

import gpss
from gpss.engine import Simulation
from gpss.engine.core.transaction import Transaction
from gpss.engine.core.tree import NO_NEED, Tree, disturb, unseat
from gpss.loading import program_of

NOWHERE = Simulation(program_of(gpss.parse("SHOW 0"))).machine.nowhere


def member(number, rank=0.0):
    x = Transaction(NOWHERE)
    x.number, x.ticket, x.rank = number, number, rank
    return x


def place(x):
    return x.rank, x.ticket


def height(seat):
    return 0 if seat is None else 1 + max(height(seat.left), height(seat.right))


@pytest.mark.parametrize("seed", range(3))
def test_a_search_finds_what_a_walk_along_the_line_finds(seed):
    random, tree, line, wants = Random(seed), Tree(), [], {}
    for number in range(1, 400):
        x = member(number, float(random.randrange(-2, 2)))
        wants[x] = random.choice([0, 0, 0, 1, 2, 4]), random.choice([NO_NEED, 0.0, 1.0, 5.0, 9.0])
        tree.add_in_order(x, *wants[x])
        insort(line, x, key=place)
        start = random.choice(line)
        if random.random() < 0.8:
            unseat(line.pop(random.randrange(len(line))))
        marks, most = random.choice([0, 1, 2, 6]), random.choice([-1.0, 0.0, 4.0, 5.0])
        found = [x for x in line if wants[x][0] & marks or wants[x][1] <= most]
        later = [x for x in found if place(x) >= place(start)]
        assert tree.first(marks, most) is next(iter(found), None)
        assert tree.first(marks) is next((x for x in line if wants[x][0] & marks), None)
        assert tree.first_from(marks, most, *place(start)) is next(iter(later), None)
    assert tree.dissolve() == line
    assert not any(x.seat for x in wants)


def test_the_front_of_one_line_moves_to_the_end_of_another():
    random, trees, lines = Random(1), [Tree(), Tree()], [[], []]
    for number in range(1, 200):
        source = random.randrange(2)
        lines[source].append(member(number))
        trees[source].add_last(lines[source][-1], 1 << number % 30, NO_NEED)
        cut = random.randrange(len(lines[source]) + 1)
        trees[1 - source].extend(trees[source].cut_before([*lines[source], None][cut]))
        lines[1 - source] += lines[source][:cut]
        del lines[source][:cut]
        for tree, line in zip(trees, lines, strict=True):
            bit = random.randrange(30)
            assert tree.first(1 << bit) is next((x for x in line if x.number % 30 == bit), None)
    for tree, line in zip(trees, lines, strict=True):
        for x in line:
            assert tree.first(-1) is x
            unseat(x)
        assert tree.root is None


@pytest.mark.parametrize("add", [Tree.add_last, Tree.add_in_order])
@pytest.mark.parametrize("rank_step", [0.0, -1.0])
def test_members_who_come_in_order_make_a_low_tree(add, rank_step):
    tree, line = Tree(), [member(number, number * rank_step) for number in range(1, 513)]
    for x in line:
        add(tree, x, 1, NO_NEED)
    # A random tree of 512 is about 20 high, and one that is not balanced is up to 512.
    assert height(tree.root) < 32
    disturb(line[100])
    assert tree.root is None
