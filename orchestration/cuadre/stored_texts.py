"""What a run stores for people, as messages: its findings, their titles and the causes of its gaps."""

import re
from datetime import date
from functools import cache

from cuadre.core.components import component
from cuadre.language import language, written
from cuadre.messages import Message, verbatim

_ISO_DAY = re.compile(r"(?<![\w-])20\d\d-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])(?![\w-])")


def stored_message(message: str, message_parts: str | None) -> Message:
    """A stored finding's text. The runs of earlier releases hold only the English."""
    return _with_seeded_texts(Message.from_json(message_parts)) if message_parts else verbatim(message)


def gap_text(gap: str, gap_es: str | None) -> Message:
    """Why a line has no price, from the ledger's two columns."""
    return _InBoth("{en}", en=gap, es=gap_es)


def check_title(name: str) -> Message:
    """A check that this release does not declare is named by its id."""
    check = declared_checks().get(name)
    return _InBoth("{en}", en=check["title"], es=check["title_es"]) if check else verbatim(name)


@cache
def declared_checks() -> dict[str, dict[str, str]]:
    from cuadre.core.rulebook import seed_rows

    return {row["check_id"]: row for row in seed_rows("checks")}


class _InBoth(Message):
    """A text that the rulebook gives in both languages, so that no catalog has it."""

    def translated(self) -> str:
        if language() != "es" or not self.values["es"]:
            return str(self)
        # SQL fills a gap's days in as it writes any date.
        return _ISO_DAY.sub(lambda day: written(date.fromisoformat(day[0])), self.values["es"])


def _with_seeded_texts(message: Message) -> Message:
    """dbt's macro `in_both` writes the template `{en}`. dbt knows a component only by its code."""
    if message.template == "{en}":
        return _InBoth("{en}", **message.values)
    for name, value in message.values.items():
        if isinstance(value, Message):
            message.values[name] = _with_seeded_texts(value)
        elif name == "component":
            message.values[name] = _InBoth("{en}", en=value, es=component(value).name_es)
    return message
