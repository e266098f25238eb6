"""Long retry chains, on which one refusal answers for everyone who asks the same question.

When an entity changes, GPSS lets all who wait on it try again, which is quadratic in an overloaded
model. So the waiters of a long chain are gathered in a crowd, for which one stand-in waits on the
retry chains. Only those members are tried that might pass. The moves are exactly those that trying
everyone would give, and the crowds are dispersed before anyone looks at the chains.

A member's mark is the bit of its question: the block that refused it, with the values of any of its
own attributes that the test reads. A member whose test reads only parts of entities has no mark
until one of those parts changes.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gpss.engine.core.block import Block
from gpss.engine.core.dependence import ANYTHING, NAMES, OWN, own_values
from gpss.engine.core.entity import Entity
from gpss.engine.core.transaction import Transaction, precedes
from gpss.engine.core.tree import BY_MARK_ONLY, NO_NEED, Seat, Tree, unseat

if TYPE_CHECKING:
    from gpss.engine.core.machine import Machine

_ALONE: Final = -1  # no mark will do, and the transaction must wait outside the crowds
_DISTURBED: Final = 1  # the mark of one who must be tried, whatever the others are told
_MOST_QUESTIONS: Final = 60
_MOST_OWN_QUESTIONS: Final = 40  # so that a test of serial numbers does not use up all the marks


@final
class Crowd(Tree):
    """Transactions that wait on the same entities. Their stand-in has the number 0."""

    def __init__(self, crowds: Crowds, watched: list[Entity]) -> None:
        super().__init__()
        self.crowds: Final = crowds
        self.watched: Final = watched
        self.stand_in: Final = Transaction(crowds.machine.nowhere)
        self.refused: i64 = 0  # the marks of the questions whose answer is known to be no
        self.is_open = False  # in a scan, it is listed among those that may have one to try
        # In a scan, the pass in which it was last woken, and the place that this had reached.
        self.woken_pass: i64 = -1
        self.woken_rank = 0.0
        self.woken_ticket: i64 = 0

    def disturb(self, seat: Seat) -> None:
        seat.mark = _DISTURBED
        seat.refresh_upward()

    def emptied(self) -> None:
        self.crowds.discard(self)


class Crowds:
    """All the crowds of one machine. The subclasses follow the two ways of waking."""

    def __init__(self, machine: Machine) -> None:
        self.machine: Final = machine
        self.by_stand_in: Final[dict[Transaction, Crowd]] = {}
        self.questions: Final[dict[object, int]] = {}  # the index of each one's bit

    def take_in(self, x: Transaction, block: Block, consulted: list[Entity]) -> bool:
        """Put a refused transaction in a crowd, if that is both worthwhile and safe."""
        raise NotImplementedError

    def woken(self, stand_in: Transaction) -> None:
        """An entity that a crowd waits on has changed."""
        raise NotImplementedError

    def put_back(self, crowd: Crowd) -> None:
        """Put a crowd's members where they would be if it had never been formed."""
        raise NotImplementedError

    def disperse(self) -> None:
        """Break up all the crowds."""
        if len(self.by_stand_in):
            for crowd in list(self.by_stand_in.values()):
                self.put_back(crowd)

    def form(self, watched: list[Entity]) -> Crowd:
        """A new crowd, at the end of these entities' retry chains."""
        crowd = Crowd(self, watched)
        self.by_stand_in[crowd.stand_in] = crowd
        self.machine.retries.join(crowd.stand_in, watched)
        return crowd

    def discard(self, crowd: Crowd) -> None:
        """Take the stand-in of an empty crowd off its chains."""
        stand_in = crowd.stand_in
        del self.by_stand_in[stand_in]
        self.machine.retries.leave(stand_in)
        if stand_in.chain is not None:
            stand_in.chain.remove(stand_in)
        if len(self.by_stand_in) == 0:
            self.questions.clear()

    def is_long(self, entity: Entity) -> bool:
        """Whether an entity's retry chain is long enough for a crowd."""
        retry = entity.retry
        return (0 if retry is None else len(retry)) >= self.machine.long_line

    def mark_for(self, x: Transaction, block: Block, consulted: list[Entity]) -> i64:
        """The mark of a transaction that the block has just refused, or else `_ALONE`."""
        machine = self.machine
        if x.next is not block or x.traced or machine.hooks.sees_refusals():
            return _ALONE
        dependence = block.dependence(x)
        if dependence == ANYTHING:
            return _ALONE
        if dependence & OWN == 0:
            return self._mark_of(block)
        parts = machine.retries.parts
        if dependence & NAMES == 0 and len(parts) == len(consulted):
            for at, entity in enumerate(consulted):
                entity.watch_part(parts[at], x)
            return 0
        if len(self.questions) >= _MOST_OWN_QUESTIONS:
            return _ALONE
        values = own_values(x, dependence)
        return _ALONE if values is None else self._mark_of((block, values))

    def _mark_of(self, question: object) -> i64:
        """The bit that stands for a question, or `_ALONE` if the bits are used up."""
        index: i64 = self.questions.setdefault(question, len(self.questions))
        first: i64 = 2 * _DISTURBED
        return first << index if index < _MOST_QUESTIONS else _ALONE


@final
class HandOverCrowds(Crowds):
    """GPSS World's crowds: neighbours on the retry chains who have one priority.

    A woken stand-in goes on the current events chain. When its turn comes, the members ahead of the
    first who might pass go back to the end of the retry chains, all at once, and that one is tried.
    """

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self.calling: Crowd | None = None  # the crowd whose member is being tried
        self.called_at: i64 = -1  # the count of moves then; any move may change the answers

    def take_in(self, x: Transaction, block: Block, consulted: list[Entity]) -> bool:
        """A refusal of the member that is being tried also answers for others of its crowd."""
        calling = self.calling if self.called_at == self.machine.moves else None
        if calling is not None and calling.root is None:
            calling = None
        if calling is None and not self.is_long(consulted[0]) and self._last(consulted[0]) is None:
            return False
        mark = self.mark_for(x, block, consulted)
        if mark == _ALONE:
            return False
        if calling is not None and calling.watched == consulted:
            calling.refused |= mark
        crowd = self._crowd_at_end(consulted, x.priority)
        x.watched = crowd.watched
        crowd.add_last(x, mark, NO_NEED)
        return True

    def woken(self, stand_in: Transaction) -> None:
        self.machine.ready(stand_in)
        self.machine.tickets += len(self.machine.population.everyone)  # enough for its members

    def call(self, stand_in: Transaction) -> Transaction | None:
        """The next member to try, of the crowd at the head of the current events chain."""
        crowd = self.by_stand_in[stand_in]
        if self.calling is not crowd or self.called_at != self.machine.moves:
            crowd.refused = 0
        self.calling, self.called_at = crowd, self.machine.moves
        x = crowd.first(~crowd.refused)
        refused = crowd.cut_before(x)
        if refused is not None:
            self._crowd_at_end(crowd.watched, stand_in.priority).extend(refused)
        if x is None:
            self.discard(crowd)
        else:
            self.machine.retries.leave(x)
        return x

    def _last(self, entity: Entity) -> Crowd | None:
        """The crowd that is last on an entity's retry chain, if a crowd is last."""
        retry = entity.retry
        if retry is None or len(self.by_stand_in) == 0:
            return None
        return self.by_stand_in.get(next(reversed(retry)))

    def _crowd_at_end(self, watched: list[Entity], priority: float) -> Crowd:
        """A crowd that is last on all these retry chains, and on no other."""
        crowd = self._last(watched[0])
        if (
            crowd is not None
            and crowd.stand_in.priority == priority
            and crowd.watched == watched
            and (len(watched) == 1 or all(self._last(entity) is crowd for entity in watched))
        ):
            return crowd
        crowd = self.form(watched)
        crowd.stand_in.priority = priority
        return crowd

    def disperse(self) -> None:
        if len(self.by_stand_in):
            self._expand_retry_chains()
        self.calling = None
        super().disperse()

    def _expand_retry_chains(self) -> None:
        """Put the members of each sleeping crowd in the place of its stand-in."""
        asleep = [each for each in self.by_stand_in.values() if each.stand_in.chain is None]
        chains = {entity: list(entity.retry or ()) for each in asleep for entity in each.watched}
        members = {crowd.stand_in: crowd.dissolve() for crowd in asleep}
        for entity, waiters in chains.items():
            entity.retry = {x: None for waiter in waiters for x in members.get(waiter, [waiter])}

    def put_back(self, crowd: Crowd) -> None:
        stand_in = crowd.stand_in
        before, ticket = stand_in.before, stand_in.ticket
        for x in crowd.dissolve():
            x.rank, x.ticket = stand_in.rank, ticket
            _mark_woken(x)
            self.machine.current.link(x, before)
            before, ticket = x, ticket + 1


@final
class ScanCrowds(Crowds):
    """The crowds of a scan, whose members keep their places on the current events chain.

    There is one crowd for each list of entities, and its stand-in never leaves their retry chains.
    """

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self.by_watched: Final[dict[tuple[Entity, ...], Crowd]] = {}
        self.open: list[Crowd] = []
        # The place that the scan has reached, which is that of the transaction last chosen.
        self.rank = 0.0
        self.ticket: i64 = 0
        self.passes: i64 = 0  # how often it has started again

    def has_passed(self, x: Transaction) -> bool:
        """Whether this pass of the scan has reached the transaction's place."""
        return x.rank < self.rank or (x.rank == self.rank and x.ticket <= self.ticket)

    def take_in(self, x: Transaction, block: Block, consulted: list[Entity]) -> bool:
        crowd = self.by_watched.get(tuple(consulted)) if len(self.by_watched) else None
        if crowd is None and not self.is_long(consulted[0]):
            return False
        mark = self.mark_for(x, block, consulted)
        if mark == _ALONE:
            return False
        if crowd is None:
            crowd = self.by_watched[tuple(consulted)] = self.form(consulted)
        x.watched = crowd.watched
        crowd.add_in_order(x, mark, NO_NEED)
        crowd.refused |= mark
        return True

    def woken(self, stand_in: Transaction) -> None:
        crowd = self.by_stand_in[stand_in]
        self.machine.retries.join(stand_in, crowd.watched)
        crowd.refused = 0
        crowd.woken_pass, crowd.woken_rank, crowd.woken_ticket = self.passes, self.rank, self.ticket
        if not crowd.is_open:
            crowd.is_open = True
            self.open.append(crowd)

    def call(self, from_start: bool) -> None:
        """Put on the current events chain the next member to try, if its turn has come."""
        rank = -math.inf if from_start else self.rank
        best = self.machine.current.head
        still_open = []
        for crowd in self.open:
            x = crowd.first_from(~crowd.refused, BY_MARK_ONLY, rank, self.ticket + 1)
            if x is not None and (best is None or precedes(x, best)):
                best = x
            crowd.is_open = crowd.root is not None and crowd.root.marks & ~crowd.refused != 0
            if crowd.is_open:
                still_open.append(crowd)
        self.open = still_open
        if best is not None and best.chain is None:
            unseat(best)
            _mark_woken(best)
            self.machine.current.insert(best)

    def discard(self, crowd: Crowd) -> None:
        super().discard(crowd)
        del self.by_watched[tuple(crowd.watched)]

    def put_back(self, crowd: Crowd) -> None:
        machine, untried = self.machine, set()
        x = crowd.first(~crowd.refused)
        while x is not None:
            untried.add(x)
            x = crowd.first_from(~crowd.refused, BY_MARK_ONLY, x.rank, x.ticket + 1)
        for x in crowd.dissolve():
            was_passed = (x.rank, x.ticket) < (crowd.woken_rank, crowd.woken_ticket)
            if x in untried or (was_passed and crowd.woken_pass == self.passes):
                _mark_woken(x)
                machine.wake(x)
            else:
                machine.retries.join(x, crowd.watched)
        self.open = []


def _mark_woken(x: Transaction) -> None:
    """Leave a member of a crowd as `Retries.wake` would have left it."""
    x.woken_from, x.watched = x.watched, None
    x.woken_ticket = x.ticket
