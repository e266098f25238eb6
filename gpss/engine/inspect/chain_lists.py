"""Where the transactions of a simulation are: every chain, and any one transaction."""

from __future__ import annotations

from typing import NamedTuple

from gpss.engine import Simulation
from gpss.engine.core.facility import Facility
from gpss.engine.core.storage import Storage
from gpss.engine.core.transaction import Transaction
from gpss.engine.core.user_chain import UserChain
from gpss.engine.inspect.capture import current_events, future_events, transaction_rows
from gpss.results.live import Chain, TransactionState


class _Held(NamedTuple):
    """A chain with its live transactions."""

    title: str
    members: list[Transaction]
    entity: str = ""


def chains(simulation: Simulation, most: int | None) -> tuple[Chain, ...]:
    """The two events chains and every other that is not empty, with at most so many members."""
    return tuple(_record(simulation, held, most) for held in _all_chains(simulation))


def inside_block(simulation: Simulation, block: int, most: int | None) -> Chain:
    """The transactions in a block, in the order in which they would move."""
    inside = [x for x in simulation.machine.population.alive() if x.block.number == block]
    inside.sort(key=lambda x: (x.rank, x.ticket))
    return _record(simulation, _Held("In the block", inside, f"block {block}"), most)


def transaction_state(simulation: Simulation, number: int) -> TransactionState | None:
    """The transaction with that number, or None if there is none in the model now."""
    machine = simulation.machine
    x = next((x for x in machine.population.alive() if x.number == number), None)
    if x is None:
        return None
    owned = (each.number for each in machine.facilities if each.owner is x)
    return TransactionState(
        transaction=transaction_rows(simulation, [x])[0],
        has_arrived=not x.unborn,
        chains=tuple(held.title for held in _all_chains(simulation) if x in held.members),
        owns=tuple(simulation.entities.name_of("facility", each) for each in owned),
    )


def _record(simulation: Simulation, held: _Held, most: int | None) -> Chain:
    """The chain as a record, with at most so many of its members."""
    rows = transaction_rows(simulation, held.members[:most])
    return Chain(title=held.title, entity=held.entity, size=len(held.members), members=rows)


def _all_chains(simulation: Simulation) -> list[_Held]:
    """Chains that together hold every transaction.

    In GPSS/H and classic GPSS, one that is delayed is on the current events chain as well.
    """
    machine, entities = simulation.machine, simulation.entities
    machine.disperse()  # a run in progress keeps some waiters in bulk, off their chains
    found = [
        _Held("Current events chain", current_events(machine)),
        _Held("Future events chain", future_events(machine)),
    ]
    facilities = entities.all("facility", Facility)
    # Each title goes on with the description of its entity, as in `User chain WAITING`.
    for title, line, entity in (
        *(("Delay chain of", each.delay, each) for each in facilities),
        *(("Pending chain of", each.pending, each) for each in facilities),
        *(("Delay chain of", each.delay, each) for each in entities.all("storage", Storage)),
        *(("User", each.line, each) for each in entities.all("chain", UserChain)),
    ):
        if line.size:
            described = entity.describe()
            found.append(_Held(f"{title} {described}", line.members(), described))
    placed = {x for held in found for x in held.members}
    others: dict[str, list[Transaction]] = {}
    for x in sorted(set(machine.population.alive()) - placed, key=lambda x: x.number):
        others.setdefault(_why_held(x), []).append(x)
    return found + [_Held(title, members) for title, members in others.items()]


def _why_held(x: Transaction) -> str:
    """The title for a transaction that is on no events, delay, pending or user chain."""
    if x.watched is not None:
        return f"Retry chain of {', '.join(dict.fromkeys(each.describe() for each in x.watched))}"
    if x.suspended:
        return "Interrupted"
    return "Waiting for their assembly sets" if x.chain is not None else "On no chain"
