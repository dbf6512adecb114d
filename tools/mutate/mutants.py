"""The errors that can be planted in a file of SQL or in a seed."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

# The span of text to replace, what to put there, and the kind of error.
Edit = tuple[int, int, str, str]

_SWAPS = [
    ("bound", r"(?<= )(<=|>=|<|>)(?=\s)", {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}),
    ("comparison", r"(?<= )(<=|>=|<|>|!=)(?=\s)", {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "!=": "="}),
    # Only against a literal: a broken join condition fails at once and teaches nothing.
    ("comparison", r"(?<= )=(?= ['\d])", {"=": "!="}),
    ("comparison", r"\b(min|max)(?=\()", {"min": "max", "max": "min"}),
    ("sign", r"(?<=\s)[+-](?=\s)", {"+": "-", "-": "+"}),
    ("sign", r"(?<=[\s('\"])-(?=[\w({])", {"-": ""}),
    ("abs", r"\babs(?=\()", {"abs": ""}),
]
_NUMBER = re.compile(r"(?<![\w.])\d+(\.\d+)?(?![\w.])")
_FIRST_OR_LAST_DAY = re.compile(r"(?<!as )(?<![\w.])(\w+\.)?(valid_from|first_day|valid_to|last_day)\b")
_LIST = re.compile(r"\bin \(\s*((?:'[^']*',\s*)+'[^']*')\s*\)")
_GUARD = re.compile(r"^ *((?:and|or|(?:semi|anti) join .* (?:on|using)|when .* then) .*)$", re.MULTILINE)
_TOKENS = re.compile(r"--[^\n]*|\{#.*?#\}|\{%.*?%\}|\{\{.*?\}\}|'[^']*'", re.DOTALL)
_JINJA_STRING = re.compile(r"\"[^\"]*\"|'[^']*'")
# Types, the parts of a line's id and the selection of evidence decide no amount.
_INERT_CALL = re.compile(r"\b(decimal|concat_ws|exclude |config|ref|source|\w*evidence)\(")
_WORDY_COLUMNS = {"reference", "description", "texts", "note", "title", "title_es", "settles", "also_checks"}


@dataclass(frozen=True)
class Mutant:
    """`shown` is the changed line, by which the harmless lists know it. `text` is the whole file."""

    kind: str
    line: int
    original: str
    shown: str
    text: str


def sql_mutants(text: str, drops_conditions: bool = False) -> list[Mutant]:
    edits = [*_sql_edits(text), *(_dropped_conditions(text) if drops_conditions else ())]
    return _numbered([_applied(text, edit) for edit in sorted(edits)])


def seed_mutants(text: str) -> list[Mutant]:
    """A number or date is moved, a list loses a member, and any other cell takes another of its column."""
    header, *rows = csv.reader(io.StringIO(text))
    kept = [index for index, name in enumerate(header) if name not in _WORDY_COLUMNS]
    # A coefficient's name is only its key, and its first value also serves the days before its date.
    changed = [header.index("value")] if "value" in header else kept
    mutants = []
    for number, row in enumerate(rows):
        for index in changed:
            for cell in _other_cells(row[index], sorted({other[index] for other in rows})):
                wrong = [*row[:index], cell, *row[index + 1 :]]
                file = io.StringIO()
                csv.writer(file).writerows([header, *rows[:number], wrong, *rows[number + 1 :]])
                original, shown = (",".join(cells[place] for place in kept) for cells in (row, wrong))
                mutants.append(Mutant("seed", number + 2, original, shown, file.getvalue()))
    return _numbered(mutants)


def _other_cells(cell: str, column: list[str]) -> list[str]:
    if " " in cell:
        return [" ".join(word for word in cell.split() if word != dropped) for dropped in cell.split()]
    if cell in ("true", "false"):
        return ["false" if cell == "true" else "true"]
    if re.fullmatch(r"\d{4}-\d\d-\d\d", cell):
        return [str(date.fromisoformat(cell) + timedelta(days=1))]
    if _NUMBER.fullmatch(cell.removeprefix("-")):
        return [_next_number(cell)]
    others = [other for other in column if other and other != cell]
    return [next((other for other in others if other > cell), others[0])] if cell and others else []


def _next_number(number: str) -> str:
    return str(Decimal(number) + Decimal("0.01" if "." in number else 1))


def _sql_edits(text: str) -> Iterator[Edit]:
    is_code = _code_mask(text)
    edits: list[Edit] = []
    for kind, pattern, swaps in _SWAPS:
        edits += [(*found.span(), swaps[found[0]], kind) for found in re.finditer(pattern, text)]
    for found in _NUMBER.finditer(text):
        if Decimal(found[0]):
            edits.append((*found.span(), _next_number(found[0]), "coefficient"))
    for found in _FIRST_OR_LAST_DAY.finditer(text):
        step = "+" if found[2] in ("valid_from", "first_day") else "-"
        edits.append((*found.span(), f"({found[0]} {step} 1)", "bound"))
    for found in re.finditer(r"\b(greatest|least)\(", text):
        arguments, end = _arguments(text, found.end())
        edits += [(found.start(), end, f"({argument.strip()})", "floor") for argument in arguments]
    for found in _LIST.finditer(text):
        members = re.findall(r"'[^']*'", found[1])
        for dropped in members:
            rest = ", ".join(member for member in members if member != dropped)
            edits.append((*found.span(), f"in ({rest})", "member"))
    return (edit for edit in edits if is_code[edit[0]])


def _dropped_conditions(text: str) -> Iterator[Edit]:
    """A verdict is mostly guards, so each line that is one whole guard is left out in turn."""
    for found in _GUARD.finditer(text):
        if found[1].count("(") == found[1].count(")"):
            yield *found.span(1), f"-- {found[1]}", "guard"


def _code_mask(text: str) -> list[bool]:
    """Which characters are SQL: inside `{{ }}`, the quoted arguments; outside, all but the quoted text."""
    is_code = [True] * len(text)

    def mark(start: int, end: int, value: bool) -> None:
        is_code[start:end] = [value] * (end - start)

    for token in _TOKENS.finditer(text):
        mark(*token.span(), False)
        if token[0].startswith("{{"):
            for quoted in _JINJA_STRING.finditer(text, *token.span()):
                mark(*quoted.span(), True)
    for call in _INERT_CALL.finditer(text):
        mark(call.start(), _arguments(text, call.end())[1], False)
    return is_code


def _arguments(text: str, start: int) -> tuple[list[str], int]:
    """The arguments of the call whose bracket opens just before `start`, and the place after its end."""
    arguments, depth = [], 0
    for found in re.compile(r"[(),]").finditer(text, start):
        if depth == 0 and found[0] != "(":
            arguments.append(text[start : found.start()])
            start = found.end()
            if found[0] == ")":
                break
        else:
            depth += {"(": 1, ")": -1, ",": 0}[found[0]]
    return arguments, start


def _applied(text: str, edit: Edit) -> Mutant:
    start, end, new, kind = edit
    before, after = text[:start].rpartition("\n")[2], text[end:].partition("\n")[0]
    original, shown = (" ".join((before + middle + after).split()) for middle in (text[start:end], new))
    return Mutant(kind, text.count("\n", 0, start) + 1, original, shown, text[:start] + new + text[end:])


def _numbered(mutants: list[Mutant]) -> list[Mutant]:
    seen: Counter[str] = Counter()
    numbered = []
    for mutant in mutants:
        seen[mutant.shown] += 1
        repeat = f" #{seen[mutant.shown]}" if seen[mutant.shown] > 1 else ""
        numbered.append(replace(mutant, shown=mutant.shown + repeat))
    return numbered
