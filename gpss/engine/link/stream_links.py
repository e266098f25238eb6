"""The links for the blocks of GPSS World's data streams."""

from __future__ import annotations

from gpss.engine.blocks.flow import send
from gpss.engine.core.transaction import Transaction
from gpss.engine.link.linker import Act, Linker, links
from gpss.language import blocks


@links(blocks.Open)
def _open(block: blocks.Open, linker: Linker) -> Act:
    values = linker.values
    file, stream = values.value(block.file), values.amount(block.stream)
    on_error = values.exit(block.on_error)

    def act(x: Transaction) -> None:
        if linker.data_streams.open(stream.value(x), file.value(x)):
            send(x, on_error)

    return act


@links(blocks.Write)
def _write(block: blocks.Write, linker: Linker) -> Act:
    values = linker.values
    line, stream = values.value(block.line), values.amount(block.stream)
    on_error = values.exit(block.on_error)

    def act(x: Transaction) -> None:
        if linker.data_streams.write(stream.value(x), line.value(x), block.inserting == "ON"):
            send(x, on_error)

    return act


@links(blocks.Seek)
def _seek(block: blocks.Seek, linker: Linker) -> Act:
    line, stream = linker.values.value(block.line), linker.values.amount(block.stream)
    return lambda x: linker.data_streams.seek(stream.value(x), line.value(x))


@links(blocks.Close)
def _close(block: blocks.Close, linker: Linker) -> Act:
    values = linker.values
    target, stream = values.optional_place(block.code), values.amount(block.stream)
    on_error = values.exit(block.on_error)

    def act(x: Transaction) -> None:
        code = linker.data_streams.close(stream.value(x))
        if target:
            target.set(x, code)
        if code:
            send(x, on_error)

    return act


@links(blocks.Read)
def _read(block: blocks.Read, linker: Linker) -> Act:
    values = linker.values
    target, stream = values.place(block.target), values.amount(block.stream)
    at_end = values.exit(block.at_end)

    def act(x: Transaction) -> None:
        line = linker.data_streams.read(stream.value(x))
        if line is None:
            send(x, at_end)
        else:
            target.put(x, line)

    return act
