"""Text after the operands: a comment without its `;`, or operands that a blank has cut off."""

from __future__ import annotations

import re

from gpss.language import Program, Role, Verb, blocks, commands, language
from gpss.source import Diagnostic, GpssError, Span, warning
from gpss.syntax.parse_tree import Statement
from gpss.syntax.parsers import PLUS_OR_MINUS

# These patterns are seldom needed, so they are not compiled at each start.
_ARITHMETIC = r"[-+#/@\\^*=<>&|]\s*[\w(.$]+\s*$|[-+#/@\\^]\s*[0-9(.]"
_NUMBERS = r"\.?[0-9][0-9.,]*"
_OPERAND = r"-?[0-9.]+|[A-Z]+[$*]\w+|\(.*\)|(FN|P|X|V|RN)[0-9]+|FIFO|LIFO|NP|PR"


def check_remark(statement: Statement, program: Program) -> Diagnostic | None:
    """A warning if the text may be meant as operands. If it surely is, an error is raised."""
    remark = statement.remark
    if remark is None or (remark.text.startswith("*") and not re.match(_ARITHMETIC, remark.text)):
        return None
    if sign := re.match(PLUS_OR_MINUS, remark.text):
        message = "a blank ends the operands, so this spread is read as a comment"
        joined = _joined(statement, " ".join(remark.text[sign.end() :].split()[:1]))
        advice = f"the mean and the spread are two operands: `{joined}`"
        return warning(message, remark, advice, code="blank-ends-operand")
    if program.family == "h":
        return _check_h_remark(statement, remark, program)
    if any(statement.operands) and re.match(_ARITHMETIC, remark.text):
        message = "a blank ends the operands before this"
        advice = "put an expression in brackets; a comment starts with `;`"
        raise GpssError(Diagnostic(message, remark, advice, code="blank-ends-operand"))
    message = "this is read as a comment, but it has no `;`, so GPSS World refuses the line"
    advice = "start a comment with `;`; put a comma before an operand"
    return warning(message, remark, advice, code="unmarked-comment")


def _check_h_remark(statement: Statement, remark: Span, program: Program) -> Diagnostic | None:
    """In GPSS/H a comment needs no mark, so only text that looks like operands is remarked on."""
    verb = language(program.family).verbs[statement.verb]
    # Comments are set off by several blanks, so what comes before those is judged alone.
    near = re.split(r"\s\s|\t", remark.text)[0]
    is_numeric = bool(
        verb.operands and verb.record is not commands.Simulate and re.fullmatch(_NUMBERS, near)
    )
    if any(statement.operands) and (
        _looks_like_operands(statement, remark.text, verb, program)
        or (is_numeric and statement.text.endswith(","))
    ):
        message = "a blank ends the operands, so this is read as a comment"
        advice = f"if it is an operand: `{_joined(statement, near if is_numeric else remark.text)}`"
    elif is_numeric and not statement.text:
        message = "this starts to the right of the operand column, so it is read as a comment"
        advice = "move it to the left, or move the column with `OPERCOL 40`"
    else:
        return None
    return warning(message, remark, advice, code="blank-ends-operand")


def _looks_like_operands(statement: Statement, text: str, verb: Verb, program: Program) -> bool:
    """Whether each word of the text could be an operand, and the verb has room for them all."""
    words = text.upper().replace(",", " ").split()
    written = len(statement.operands) - (1 if statement.text.endswith(",") else 0)
    takes_labels = verb.record is blocks.Transfer or any(
        operand.role in (Role.EXIT, Role.DISPATCH) for operand in verb.operands
    )
    return written + len(words) <= len(verb.operands) and all(
        re.fullmatch(_OPERAND, word) or (takes_labels and word in program.labels) for word in words
    )


def _joined(statement: Statement, more: str) -> str:
    """The statement with the words of `more` as further operands."""
    operands = [statement.text.rstrip(","), *more.replace(",", " ").split()]
    return f"{statement.verb} {','.join(operands)}"
