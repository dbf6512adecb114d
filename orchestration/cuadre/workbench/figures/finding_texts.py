"""The English that a run stores in `coverage` and `checks_not_made`, as messages.

Those views are published, and older runs have them too, so a text is known again by its template.
"""

import re
from functools import cache

from cuadre.messages import Message, joined, verbatim

# dbt's findings name the checks and the missing inputs too, so the catalog has them through this list.
_TEXTS = (
    # Kinds of work
    Message("lines priced"),
    Message("hours allocated"),
    Message("published prices reproduced"),
    Message("measures of demand reproduced"),
    Message("rows of {table} under an unknown code"),
    Message("start check"),
    Message("start checks"),
    Message("redispatch delivery check"),
    Message("redispatch delivery checks"),
    Message("tertiary delivery check"),
    Message("tertiary delivery checks"),
    Message("reserve provision check"),
    Message("reserve provision checks"),
    Message("demand response delivery check"),
    Message("demand response delivery checks"),
    # Missing inputs
    Message("measure"),
    Message("quarter-hour measure"),
    Message("secondary energy"),
    Message("day-ahead price"),
    Message("price of the redispatch"),
    Message("rule for code {code}"),
    # Notes
    Message("missing: {inputs}"),
    Message("not used: {codes} and others"),
    Message("not used: {codes}"),
    Message("gaps"),
    Message("nobody to charge, or a gap"),
    Message("no redispatches to settle in this month"),
    Message("no tertiary activations to settle in this month"),
    Message("no reserve assignments to settle in this month"),
    Message("the rule gives the published price in {agreed:,} of {count:,} periods"),
    Message("REE's own energy is the measure used here in {agreed:,} of {count:,} hours of demand units"),
)


def stored_text(text: str) -> Message:
    """An `item`, a `note` or a `missing`. One that has no template, such as `PHFC`, stays as it is."""
    for template in _TEXTS:
        if match := _pattern(template).fullmatch(text):
            values = {name: _value(name, value) for name, value in match.groupdict().items()}
            return Message(template.template, **values)
    return verbatim(text)


@cache
def _pattern(template: str) -> re.Pattern[str]:
    counted = re.sub(r"\{(\w+):,\}", r"(?P<\1>\\d+)", template)
    return re.compile(re.sub(r"\{(\w+)\}", r"(?P<\1>.+)", counted))


def _value(name: str, text: str) -> object:
    if name == "inputs":
        return joined(", ", map(stored_text, text.split(", ")))
    return int(text) if name in ("agreed", "count") else text
