"""The changes between two runs, in the user's language. The tables hold English, for scripts."""

from datetime import date, datetime
from decimal import Decimal

from cuadre.core.services import service
from cuadre.messages import Message, _, ngettext
from cuadre.workbench.explain.evidence import file_and_row, input_value
from cuadre.workbench.figures.finding_texts import stored_text
from cuadre.workbench.reading import Record

_CHANGES = {
    "added": Message("added"),
    "removed": Message("removed"),
    "changed": Message("changed"),
    "unpriced": Message("unpriced"),
}
# By how each reason of the view `restated_lines` starts. The rest of it names what is lacking.
REASONS = {
    "a gap in its period": Message("a gap in its period"),
    "a gap in both runs": Message("a gap in both runs"),
    "a gap in the old run": Message("a gap in the earlier run"),
    "a gap in the new run": Message("a gap in the later run"),
    "not worked out for lack of: ": Message("not worked out for lack of: {input}"),
    "the old run lacks: ": Message("the earlier run lacks: {input}"),
    "the new run lacks: ": Message("the later run lacks: {input}"),
    "the old run does not settle ": Message("the earlier run does not settle: {service}"),
    "the new run does not settle ": Message("the later run does not settle: {service}"),
    "the old run left checks unmade": Message("the earlier run left checks unmade"),
    "the new run left checks unmade": Message("the later run left checks unmade"),
}
_READERS = {
    "DECIMAL": Decimal,
    "INTEGER": int,
    "BIGINT": int,
    "DATE": date.fromisoformat,
    "TIMESTAMP": datetime.fromisoformat,
    "BOOLEAN": "true".__eq__,
}


def in_words(row: Record) -> Record:
    """A row of `DETAILED`, with each text in the user's language and without the parts that made it."""
    shown = {name: value for name, value in row.items() if name not in ("first_row", "keys", "differences")}
    if "change" in row:
        shown["change"] = _CHANGES[row["change"]]
    if row.get("unknown_because"):
        shown["unknown_because"] = _reason(row["unknown_because"])
    if row.get("cause"):
        shown["cause"] = _cause(row["first_row"])
    if "keys" in row:
        shown["item"] = ", ".join(_value(part, "new") for part in row["keys"]) or None
        both = row["change"] == "changed"
        shown["difference"] = "; ".join(_difference(part, both) for part in row["differences"]) or None
    return shown


def typed(part: Record, side: str) -> object:
    """A value of a changed input row, which the table holds as text beside its type."""
    text = part[side]
    return None if text is None else _READERS.get(part["type"].partition("(")[0], str)(text)  # type: ignore[operator]


def _reason(english: str) -> str:
    for start, reason in REASONS.items():
        if english.startswith(start):
            rest = english.removeprefix(start)
            lacking = stored_text(rest) if start.startswith("not worked out") else Message(rest)
            return _(reason.template, input=lacking, service=service(rest).title)
    return english


def _cause(first_row: Record | None) -> str:
    if first_row is None:
        return _("other lines of the hour")
    place = file_and_row(first_row["source_file"], first_row["source_row"])
    if first_row["is_removed"]:
        place = _("{place} (removed)", place=place)
    if not first_row["others"]:
        return place
    return ngettext(
        "{place} and {count:,} other row",
        "{place} and {count:,} other rows",
        count=first_row["others"],
        place=place,
    )


def _text(part: Record, side: str) -> str:
    return _("no value") if part[side] is None else input_value(part["name"], typed(part, side))


def _value(part: Record, side: str) -> str:
    return f"{part['name']} {_text(part, side)}"


def _difference(part: Record, both: bool) -> str:
    if both:
        return f"{_value(part, 'old')} -> {_text(part, 'new')}"
    return _value(part, "old" if part["new"] is None else "new")
