"""Text after the operands: a comment without its `;`, or operands that a blank has cut off."""

from __future__ import annotations

import re

from gpss.check.program import Program
from gpss.language import language
from gpss.source import Diagnostic, GpssError
from gpss.syntax.tree import Statement

_ARITHMETIC = re.compile(r"[-+#/@\\^*=<>&|]\s*[\w(.$]+\s*$|[-+#/@\\^]\s*[0-9(.]")
_NUMBERS = re.compile(r"\.?[0-9][0-9.,]*")
_OPERAND = re.compile(r"-?[0-9.]+|[A-Z]+[$*]\w+|\(.*\)|(FN|P|X|V|RN)[0-9]+|FIFO|LIFO|NP|PR")


def _joined(statement: Statement, more: str) -> str:
    operands = [statement.text.rstrip(","), *more.replace(",", " ").split()]
    return f"{statement.verb} {','.join(operands)}"


def check_remark(statement: Statement, program: Program) -> list[Diagnostic]:
    """Raises where the text reads as operands, and warns where it only might."""
    remark = statement.remark
    verb = language(program.family).verbs[statement.verb]
    if remark is None or (remark.text.startswith("*") and not _ARITHMETIC.match(remark.text)):
        return []
    words = [word for word in re.split(r"[\s,]+", remark.text.upper()) if word]
    operands = [operand for operand in statement.operands if operand]
    cut_short = statement.text.endswith(",")
    has_room = len(statement.operands) - cut_short + len(words) <= len(verb.operands)
    required = sum(operand.required for operand in verb.operands)
    goes_to_block = statement.verb in ("TRANSFER", "TEST", "GATE", "LOOP", "SPLIT", "UNLINK")
    plausible = all(
        _OPERAND.fullmatch(word) or (goes_to_block and word in program.labels) for word in words
    )
    joined = _joined(statement, remark.text)
    if program.family == "h":
        # Comments are set off by several blanks, so what comes before those is judged alone.
        near = re.split(r"\s\s|\t", remark.text)[0]
        numeric = bool(verb.operands and verb.name != "SIMULATE" and _NUMBERS.fullmatch(near))
        if operands and ((has_room and plausible) or (cut_short and numeric)):
            message = "a blank ends the operands, so this is read as a comment"
            advice = f"if it is an operand: `{_joined(statement, near) if numeric else joined}`"
        elif numeric and not statement.text:
            message = "this starts to the right of the operand column, so it is read as a comment"
            advice = "move it to the left, or move the column with `OPERCOL 40`"
        else:
            return []
        return [Diagnostic(message, remark, advice, (), "warning")]
    if operands and has_room and (plausible or len(statement.operands) < required):
        advice = f"put commas between operands: `{joined}`; a comment starts with `;`"
        raise GpssError(Diagnostic("a blank stands where a comma belongs", remark, advice))
    if operands and _ARITHMETIC.match(remark.text):
        advice = "put an expression in brackets; a comment starts with `;`"
        raise GpssError(Diagnostic("a blank ends the operands before this", remark, advice))
    advice = "start a comment with `;`; put a comma before an operand"
    return [Diagnostic("this is read as a comment, but has no `;`", remark, advice, (), "warning")]
