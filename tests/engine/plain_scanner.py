"""A second interpreter of GPSS/H, as plain and as slow as the textbooks describe it.

It keeps every refused transaction on one list, the current events chain, and tries each of them
again on every pass. It shares no code with the engine, which goes to much trouble to avoid those
tries and must get the same results. It knows just the statements that generated.py writes.
"""

import operator
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

RELATIONS = {
    "L": operator.lt,
    "LE": operator.le,
    "E": operator.eq,
    "NE": operator.ne,
    "G": operator.gt,
    "GE": operator.ge,
}
_COMMANDS = ("CLEAR", "INITIAL", "MATRIX", "RESET", "START", "STORAGE", "TABLE", "VARIABLE")
_TERM = re.compile(r"MX\$\w+\(\d,\d\)|[A-Z][\w$]*")


@dataclass
class Line:
    """One statement. `word` is the auxiliary word of a TEST, a GATE or a LOGIC."""

    label: str
    verb: str
    word: str
    operands: list[str]

    @classmethod
    def read(cls, text):
        verb, *rest = text[8:].split()
        word = rest.pop(0) if len(rest) == 2 else ""
        operands = re.split(r",(?!\d\))", rest[0]) if rest else []
        return cls(text[:8].strip(), verb, word, operands + [""] * (8 - len(operands)))


@dataclass(eq=False)
class Transaction:
    """`block` is the number of the block that it is in, and `next` of the one that it tries."""

    number: int
    priority: int
    family: int
    next: int
    block: int = 0
    mark: int = 0
    parameters: Counter = field(default_factory=Counter)
    place: tuple = ()  # on the current events chain, which is sorted by it
    due: tuple = ()  # on the future events chain, which is sorted by it
    tries: list | None = None  # the blocks among which a TRANSFER lets it choose
    refused_by: str = ""  # the facility that it waits for
    interruptions: int = 0
    time_left: int | None = None  # set while a preemption keeps it from moving
    joined: dict = field(default_factory=dict)  # when it joined each queue


@dataclass
class Entity:
    """A facility, storage, queue or user chain. Each kind uses the fields that it needs."""

    content: int = 0
    entries: int = 0
    maximum: int = 0
    zero_entries: int = 0
    area: int = 0  # the integral of the content over time
    available: bool = True
    owner: Transaction | None = None
    preempted: bool = False
    claims: list = field(default_factory=list)  # each ousted owner, and whether it had preempted
    going_on: set = field(default_factory=set)  # whom the facility serves while it is unavailable
    members: list = field(default_factory=list)
    indicator: bool = False
    refused: set = field(default_factory=set)  # whom the facility has refused since it last changed

    def add(self, units):
        self.content += units
        self.entries += units
        self.maximum = max(self.maximum, self.content)

    def serves(self, x):
        return self.available or x in self.going_on


class PlainScanner:
    """Runs a model when it is made. `moves` lists each block entry as (time, transaction, block).

    Each statement is the method of its name. That of a block returns True if the transaction stops.
    """

    def __init__(self, text):
        self.blocks, self.labels, self.variables, self.capacities = {}, {}, {}, {}
        self.moves, self.tickets = [], 0
        self.clear(None)
        for line in map(Line.read, text.splitlines()):
            if line.verb in _COMMANDS:
                getattr(self, line.verb.lower())(line)
            else:
                self.define_block(line)

    # Commands

    def define_block(self, line):
        number = self.labels.get(line.label, len(self.blocks) + 1)
        if line.label:
            self.labels[line.label] = number
        self.blocks[number] = line
        self.changed = True
        if line.verb == "GENERATE":
            self.made.pop(number, None)
            self.future = [x for x in self.future if x.next != number]
            self.current = [x for x in self.current if x.next != number]
            for x in self.current:
                if x.block == number:
                    self.owed.discard(x)

    def variable(self, line):
        self.variables[line.label] = line.operands[0]

    def storage(self, line):
        self.capacities[line.label] = int(line.operands[0])

    def initial(self, line):
        self.values[line.operands[0]] = int(line.operands[1])

    def table(self, line):
        """The one table tabulates M1, and its classes are not compared."""

    def matrix(self, line):
        """Its elements are kept with the savevalues."""

    def reset(self, line):
        self.period_start, self.stays = self.clock, []
        self.entries = Counter(self.contents)
        for entity in self.entities.values():
            entity.entries = entity.maximum = entity.content
            entity.area = entity.zero_entries = 0

    def clear(self, line):
        self.clock = self.period_start = self.last_number = 0
        self.current, self.future, self.group, self.stays = [], [], [], []
        self.entries, self.contents, self.values = Counter(), Counter(), Counter()
        self.entities = defaultdict(Entity)
        self.meetings = defaultdict(list)  # who has come to a block, for each assembly set
        self.made = {}  # how many transactions each GENERATE has made
        self.owed = set()  # those whose successors are made when they leave their GENERATE
        self.position = ()  # the place that the scan has reached
        self.changed = False

    def start(self, line):
        for number, block in self.blocks.items():
            if block.verb == "GENERATE" and number not in self.made:
                self.made[number] = 0
                self.make(number, int(block.operands[2] or block.operands[0]))
        self.count = int(line.operands[0])
        while self.count > 0:
            if self.changed:
                self.position, self.changed = (), False
            ahead = [x for x in self.current if x.place > self.position]
            if ahead:
                x = min(ahead, key=lambda x: x.place)
                self.position = x.place
                self.move(x)
            else:
                self.update_clock()

    # The scan

    def update_clock(self):
        self.future.sort(key=lambda x: x.due)
        time = self.future[0].due[0]
        for entity in self.entities.values():
            entity.area += entity.content * (time - self.clock)
        self.clock, self.position = time, ()
        while self.future and self.future[0].due[0] == time:
            self.to_current(self.future[0])

    def move(self, x):
        """Take a transaction as far as it goes."""
        if x.refused_by and x in self.entities[x.refused_by].refused:
            return  # This matters only to a PREEMPT, when the owner's priority has been lowered.
        while True:
            number = next((each for each in x.tries or [x.next] if self.accepts(each, x)), None)
            if number is None:
                if not x.tries and self.blocks[x.next].verb in ("SEIZE", "PREEMPT"):
                    x.refused_by = self.blocks[x.next].operands[0]
                    self.entities[x.refused_by].refused.add(x)
                return
            self.make_successor(x)
            self.moves.append((self.clock, x.number, number))
            self.contents[x.block] -= 1
            self.contents[number] += 1
            self.entries[number] += 1
            x.block, x.next, x.tries, x.refused_by = number, number + 1, None, ""
            block = self.blocks[number]
            verb = "release" if block.verb == "RETURN" else block.verb.lower()
            if getattr(self, verb)(x, *filter(None, [block.word]), *block.operands):
                return

    def accepts(self, number, x):
        block = self.blocks[number]
        a, b, c, *_ = block.operands
        if block.verb == "TEST":
            return bool(c) or RELATIONS[block.word](self.value(a, x), self.value(b, x))
        if block.verb == "GATE":
            return bool(b) or self.is_open(block.word, a)
        if block.verb == "ENTER":
            room = self.entities[a]
            return room.available and room.content + self.value(b or "1", x) <= self.capacities[a]
        if block.verb in ("SEIZE", "PREEMPT"):
            facility = self.entities[a]
            if facility.owner and block.verb == "PREEMPT":
                wins = x.priority > facility.owner.priority if b else not facility.preempted
                return facility.serves(x) and wins
            return facility.serves(x) and not facility.owner
        return True

    def ticket(self):
        self.tickets += 1
        return self.tickets

    def take_off(self, x):
        for chain in (self.current, self.future):
            if x in chain:
                chain.remove(x)

    def to_current(self, x):
        """Put a transaction at the end of its priority class."""
        self.take_off(x)
        x.place, x.time_left = (-x.priority, self.ticket()), None
        self.current.append(x)

    def to_future(self, x, delay):
        if delay == 0:
            return self.to_current(x)
        self.take_off(x)
        x.due, x.time_left = (self.clock + delay, self.ticket()), None
        return self.future.append(x)

    def make(self, number, delay):
        limit, priority = self.blocks[number].operands[3:5]
        if not limit or self.made[number] < int(limit):
            self.made[number] += 1
            self.last_number += 1
            serial = self.last_number
            self.to_future(Transaction(serial, int(priority or 0), serial, number), delay)

    def make_successor(self, x):
        if x in self.owed:
            self.owed.remove(x)
            x.mark = self.clock
            self.make(x.block, int(self.blocks[x.block].operands[0]))

    def send(self, x, label):
        if label:
            x.next = self.labels[label]

    def send_away(self, x, label):
        if label:
            self.send(x, label)
            x.tries, x.refused_by = None, ""
            self.to_current(x)

    # Values

    def value(self, text, x):
        if not text.isdigit():
            text = _TERM.sub(lambda term: str(self.attribute(term[0], x)), text)
        return eval(text.replace("@", "%"))

    def attribute(self, term, x):
        kind, _, name = term.partition("$")
        match kind:
            case "PR":
                return x.priority
            case "M1":
                return self.clock - x.mark
            case "X" | "MX":
                return self.values[term]
            case "V":
                return self.value(self.variables[name], x)
            case "Q" | "CH":
                return self.entities[name].content
            case "R":
                return self.capacities[name] - self.entities[name].content
            case "N":
                return self.entries[self.labels[name]]
            case "W":
                return self.contents[self.labels[name]]
            case "TC":
                return len(self.stays)
        return x.parameters[term.removeprefix("P")]

    def is_open(self, state, name):
        entity = self.entities[name]
        match state:
            case "LS" | "LR":
                return self.values[name] == (state == "LS")
            case "U" | "SNE":
                return entity.content > 0
            case "NU" | "SE":
                return entity.content == 0
            case "SNF":
                return entity.content < self.capacities[name]
            case "NI":
                return not entity.preempted
        return entity.available

    # Blocks that make, delay and direct

    def generate(self, x, *_):
        self.owed.add(x)
        x.mark = self.clock

    def terminate(self, x, amount, *_):
        self.take_off(x)
        self.contents[x.block] -= 1
        self.group = [member for member in self.group if member is not x]
        self.count -= int(amount or 0)
        return True

    def advance(self, x, time, *_):
        delay = self.value(time, x)
        if delay and x.interruptions:
            self.take_off(x)
            x.time_left = delay
        elif delay:
            self.to_future(x, delay)
        return delay > 0

    def priority(self, x, value, buffers, *_):
        x.priority = self.value(value, x)
        self.to_current(x)
        self.changed = True
        return bool(buffers)

    def buffer(self, x, *_):
        self.changed = True
        return True

    def transfer(self, x, mode, first, last, step, *_):
        if mode == "BOTH":
            x.tries = [self.labels[first], self.labels[last]]
        elif mode == "ALL":
            x.tries = list(range(self.labels[first], self.labels[last] + 1, int(step)))
        else:
            self.send(x, first)

    def test(self, x, relation, left, right, otherwise, *_):
        if not RELATIONS[relation](self.value(left, x), self.value(right, x)):
            self.send(x, otherwise)

    def gate(self, x, state, name, otherwise, *_):
        if not self.is_open(state, name):
            self.send(x, otherwise)

    # Blocks that keep values and statistics

    def assign(self, x, parameter, value, *_):
        x.parameters[parameter] = self.value(value, x)

    def savevalue(self, x, name, value, *_):
        self.store(f"X${name.rstrip('+-')}", name[-1], self.value(value, x))

    def msavevalue(self, x, name, row, column, value, *_):
        self.store(f"MX${name.rstrip('+-')}({row},{column})", name[-1], self.value(value, x))

    def store(self, key, sign, value):
        old = self.values[key]
        self.values[key] = {"+": old + value, "-": old - value}.get(sign, value)

    def logic(self, x, change, name, *_):
        self.values[name] = {"S": True, "R": False, "I": not self.values[name]}[change]
        self.changed = True

    def tabulate(self, x, *_):
        self.stays.append(self.clock - x.mark)

    def queue(self, x, name, units, *_):
        self.entities[name].add(self.value(units or "1", x))
        x.joined[name] = self.clock

    def depart(self, x, name, units, *_):
        units = self.value(units or "1", x)
        self.entities[name].content -= units
        if x.joined[name] == self.clock:
            self.entities[name].zero_entries += units

    # Storages and facilities

    def enter(self, x, name, units, *_):
        self.entities[name].add(self.value(units or "1", x))
        self.changed = True

    def leave(self, x, name, units, *_):
        self.entities[name].content -= self.value(units or "1", x)
        self.changed = True

    def sunavail(self, x, name, *_):
        self.set_available(self.entities[name], False)

    def savail(self, x, name, *_):
        self.set_available(self.entities[name], True)

    def set_available(self, entity, available):
        self.changed |= entity.available != available
        entity.available = available
        entity.refused.clear()

    def hand_to(self, facility, owner, preempted=False):
        facility.owner, facility.preempted, facility.content = owner, preempted, int(bool(owner))
        facility.refused.clear()
        self.changed = True

    def seize(self, x, name, *_):
        self.hand_to(self.entities[name], x)
        self.entities[name].entries += 1

    def preempt(self, x, name, by_priority, destination, parameter, removes, *_):
        facility = self.entities[name]
        if owner := facility.owner:
            self.note_time_left(owner, parameter)
            self.oust(facility, keeps_claim=not removes)
            self.send_away(owner, destination)
        self.hand_to(facility, x, preempted=True)
        facility.entries += 1

    def release(self, x, name, *_):
        facility = self.entities[name]
        facility.going_on.discard(x)
        if facility.owner is x:
            self.hand_to(facility, None)
            self.give_back(facility)
        else:
            self.drop_claim(facility, x)

    def note_time_left(self, x, parameter):
        if parameter:
            x.parameters[parameter] = (
                x.due[0] - self.clock if x in self.future else x.time_left or 0
            )

    def oust(self, facility, keeps_claim):
        owner = facility.owner
        if keeps_claim:
            facility.claims.insert(0, (owner, facility.preempted, owner.priority))
            facility.claims.sort(key=lambda claim: -claim[2])
            owner.interruptions += 1
            if owner in self.future:
                self.take_off(owner)
                owner.time_left = owner.due[0] - self.clock
        self.hand_to(facility, None)

    def drop_claim(self, facility, x):
        facility.claims = [claim for claim in facility.claims if claim[0] is not x]
        x.interruptions -= 1
        if x.interruptions == 0 and x.time_left is not None:
            self.to_future(x, x.time_left)

    def give_back(self, facility):
        """An idle facility goes to the first ousted owner whom it may serve."""
        for holder, preempted, _ in facility.claims:
            if facility.serves(holder) and not facility.owner:
                self.drop_claim(facility, holder)
                self.hand_to(facility, holder, preempted)

    def funavail(self, x, name, mode, exit, parameter, *others):
        claimants_mode, claimants_exit, waiters_mode, waiters_exit = others
        facility = self.entities[name]
        if not facility.available:
            return
        self.set_available(facility, False)
        for holder, *_ in facility.claims:
            self.send_away(holder, claimants_exit)
            if claimants_mode == "RE":
                self.drop_claim(facility, holder)
            elif claimants_mode == "CO":
                facility.going_on.add(holder)
        waiters = [each for each in self.current if each.refused_by == name]
        for waiter in sorted(waiters, key=lambda each: each.place):
            if waiters_exit:
                self.make_successor(waiter)
            self.send_away(waiter, waiters_exit)
            if waiters_mode == "CO":
                facility.going_on.add(waiter)
        if owner := facility.owner:
            self.note_time_left(owner, parameter)
            if mode == "CO":
                facility.going_on.add(owner)
            else:
                self.oust(facility, keeps_claim=mode != "RE")
            self.send_away(owner, exit)
        self.give_back(facility)

    def favail(self, x, name, *_):
        facility = self.entities[name]
        facility.going_on.clear()
        self.set_available(facility, True)
        self.give_back(facility)

    # Assembly sets

    def split(self, x, count, destination, serial, *_):
        x.parameters[serial] += 1
        for made in range(1, int(count) + 1):
            self.last_number += 1
            copy = replace(x, number=self.last_number, parameters=x.parameters.copy(), joined={})
            copy.parameters[serial] += made
            self.contents[x.block] += 1
            self.entries[x.block] += 1
            self.send(copy, destination)
            self.to_current(copy)

    def wait_for_relatives(self, x):
        self.take_off(x)
        self.meetings[x.block, x.family].append(x)
        return self.meetings[x.block, x.family]

    def set_free(self, x):
        self.to_current(x)
        self.changed = True

    def assemble(self, x, count, *_):
        come = self.wait_for_relatives(x)
        if len(come) > 1:
            self.terminate(x, "")
        if len(come) == int(count):
            self.set_free(come[0])
            come.clear()
        return True

    def gather(self, x, count, *_):
        come = self.wait_for_relatives(x)
        if len(come) == int(count):
            while come:
                self.set_free(come.pop(0))
        return True

    def match(self, x, partner, *_):
        if waiting := self.meetings[self.labels[partner], x.family]:
            self.set_free(waiting.pop(0))
            return False
        self.wait_for_relatives(x)
        return True

    # User chains and groups

    def link(self, x, name, order, bypass, *_):
        chain = self.entities[name]
        was_on, chain.indicator = chain.indicator, True
        if bypass and not was_on:
            self.send(x, bypass)
            return False
        self.take_off(x)
        at = 0 if order == "LIFO" else len(chain.members)
        if order not in ("FIFO", "LIFO"):
            sign = -1 if order == "PR" else 1
            while at and sign * self.value(order, chain.members[at - 1]) > sign * self.value(
                order, x
            ):
                at -= 1
        chain.members.insert(at, x)
        chain.add(1)
        return True

    def unlink(self, x, name, destination, count, which, wanted, otherwise, *_):
        chain = self.entities[name]
        if not chain.members:
            chain.indicator = False
        members = chain.members[::-1] if which == "BACK" else chain.members
        taken = self.chosen(members, count, which if wanted else "", wanted, x)
        for member in taken:
            chain.members.remove(member)
            chain.content -= 1
            self.send(member, destination)
            self.set_free(member)
        if not taken:
            self.send(x, otherwise)

    def chosen(self, members, count, parameter, wanted, x):
        """The first so many members whose parameter, if one is named, has the wanted value."""
        if parameter:
            members = [one for one in members if one.parameters[parameter] == self.value(wanted, x)]
        return list(members) if count == "ALL" else members[: int(count)]

    def join(self, x, *_):
        if x not in self.group:
            self.group.append(x)

    def remove(self, x, name, count, number, parameter, wanted, *_):
        leaving = self.chosen(self.group, count, parameter, wanted, x) if count else [x]
        self.group = [member for member in self.group if member not in leaving]

    def examine(self, x, name, number, otherwise, *_):
        if x not in self.group:
            self.send(x, otherwise)

    def scan(self, x, name, parameter, wanted, source, target, otherwise, *_):
        if found := self.chosen(self.group, "1", parameter, wanted, x):
            x.parameters[target] = found[0].parameters[source]
        else:
            self.send(x, otherwise)

    def alter(self, x, name, count, target, value, parameter, wanted, *_):
        value = self.value(value, x)
        for member in self.chosen(self.group, count, parameter, wanted, x):
            if target != "PR":
                member.parameters[target] = value
                continue
            member.priority = value
            self.entities[member.refused_by].refused.discard(member)
            self.changed = True
            if member in self.current:
                self.to_current(member)
