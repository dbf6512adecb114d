"""Normalises typed text: trims it for storing, and folds it for comparing headers and keywords."""

import re
import tomllib
import unicodedata
from functools import lru_cache

from cuadre.core.resources import ASSETS_DIR

WORDS = tomllib.loads((ASSETS_DIR / "words.toml").read_text(encoding="utf-8"))
# Marks a workbook cell that holds a number: its point is a decimal point, whatever the text cells use.
NUMERIC_CELL = "\ue000"

_PADDING = re.compile(rf"^[\s\x00\u200b-\u200f\ufeff{NUMERIC_CELL}]+|[\s\x00\x1a\u200b-\u200f\ufeff]+$")
_NO_VALUE = {"", "-", "–", "—", "na", "n/a", "n/d", "nan", "nat", "null", "none", "\\n"}


def listed(section: str, name: str) -> frozenset[str]:
    return frozenset(WORDS[section][name].split())


def trimmed(text: str) -> str:
    return unicodedata.normalize("NFC", _PADDING.sub("", text))


def means_no_value(text: str) -> bool:
    return text.lower() in _NO_VALUE


def without_accents(text: str) -> str:
    """In lower case too."""
    decomposed = unicodedata.normalize("NFKD", text.replace("€", " eur ")).casefold()
    return "".join(character for character in decomposed if not unicodedata.combining(character))


@lru_cache(maxsize=8192)
def folded_words(text: str) -> tuple[str, ...]:
    """Lower-case words and numbers, without accents or punctuation."""
    words = re.findall(r"[^\W_]+", without_accents(text))
    return tuple("eur" if word in ("euro", "euros") else word for word in words)


def plain_words(text: str) -> str:
    return " ".join(folded_words(text))


@lru_cache(maxsize=8192)
def folded(text: str) -> str:
    """`Energía (MWh)`, `energia_mwh` and `EnergiaMWh` fold to the same text."""
    return "".join(word for word in folded_words(text) if word not in ("de", "del"))
