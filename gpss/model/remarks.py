"""Text after the operands: a comment without its `;`, or operands that a blank has cut off."""

from __future__ import annotations

import re

from gpss.model.language import language
from gpss.model.program import Program
from gpss.source import Diagnostic, GpssError
from gpss.syntax.tree import Statement

_ARITHMETIC = re.compile(r"[-+#/@\\^*=<>&|]\s*[\w(.$]+\s*$|[-+#/@\\^]\s*[0-9(.]")
_OPERAND = re.compile(r"-?[0-9.]+|[A-Z]+[$*]\w+|\(.*\)|(FN|P|X|V|RN)[0-9]+|FIFO|LIFO|NP|PR")


def check_remark(statement: Statement, program: Program) -> list[Diagnostic]:
    """Raises where the text reads as operands, and warns where it only might."""
    remark = statement.remark
    verb = language(program.family).verbs[statement.verb]
    if remark is None or remark.text.startswith("*") and not _ARITHMETIC.match(remark.text):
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
    joined = f"{statement.verb} {','.join([statement.text.rstrip(','), *remark.text.replace(',', ' ').split()])}"
    if program.family == "h":
        if not (operands and has_room and plausible):
            return []
        message = "a blank ends the operands, so this is read as a comment"
        return [Diagnostic(message, remark, f"if it is an operand: `{joined}`", (), "warning")]
    if operands and has_room and (plausible or len(statement.operands) < required):
        advice = f"put commas between operands: `{joined}`; a comment starts with `;`"
        raise GpssError(Diagnostic("a blank stands where a comma belongs", remark, advice))
    if operands and _ARITHMETIC.match(remark.text):
        advice = "put an expression in brackets; a comment starts with `;`"
        raise GpssError(Diagnostic("a blank ends the operands before this", remark, advice))
    advice = "start a comment with `;`; put a comma before an operand"
    return [Diagnostic("this is read as a comment, but has no `;`", remark, advice, (), "warning")]
