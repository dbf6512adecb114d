"""Tells whether a text that should be Spanish has English left in it."""

import re

from cuadre.language import speaking

_ENGLISH = re.compile(
    r"(?<![\w./=§-])(the|is|are|was|were|of|and|or|with|not|for|from|this|that|its|it|to|in|on|by|than|which|"
    r"row|rows|line|lines|more|unknown|must|cannot|holds?|lacks?)(?![\w=/-]|\.\w)",
    re.IGNORECASE,
)
# A user's value, a command to paste, a setting and a query are quoted, and stay as they are.
_QUOTED = re.compile(r"`[^`]*`|'[^'\n]*'|\"[^\"\n]*\"|«[^»]*»")


def english_in(text):
    """The lines that have a common English word."""
    return [line for line in text.splitlines() if _ENGLISH.search(_QUOTED.sub("", line))]


def in_spanish(message):
    with speaking("es"):
        return message.translated()
