"""Reads the words of a meter's table: energy in and out, and how sure a reading is."""

import re

import polars as pl

from cuadre.reading.grids.headers import Heading, heading
from cuadre.reading.grids.qualifiers import plain_text
from cuadre.reading.grids.words import folded_words, listed

_SIDES = ("|".join(listed("meters", side)) for side in ("in", "out", "surplus"))
_IN, _OUT, _SURPLUS = (re.compile(rf"\b({words})\b") for words in _SIDES)
_QUALITY = re.compile(r"(?!.*\b(r[1-4]|reactiv|reserv)).*\b(calidad|quality)\b")
_PLAIN_IN = re.compile(r"(^|(?<=energy )|(?<=active )|(?<=wh ))in\b")


def says_meters(text: str) -> bool:
    """Whether a file's name or a header speaks of measured energy."""
    words = folded_words(plain_text(text))
    is_measured, is_forecast = (
        any(word.startswith(tuple(listed("meters", kind))) for word in words)
        for kind in ("measured", "forecast")
    )
    return (is_measured or not {"cil", "ae"}.isdisjoint(words)) and not is_forecast


def worst_quality(words: pl.Expr) -> pl.Expr:
    """Of each row's list of qualities. Firm is left empty."""
    doubts = ("invalid", "estimated", "provisional")
    return pl.coalesce(pl.when(words.list.contains(word)).then(pl.lit(word)) for word in doubts)


def with_sides(text: str) -> str:
    """Energy in and out, in the words that have a sign in any table."""
    return _SURPLUS.sub("venta", _OUT.sub("venta", _IN.sub("consumo", plain_text(text))))


def meter_headings(headers: dict[int, str]) -> dict[int, Heading | None]:
    """Beside the energy that comes in, that which goes out is kept apart, as the surplus."""
    texts = {index: plain_text(header) for index, header in headers.items()}
    if any(re.search(r"\bout\b", text) for text in texts.values()):  # Else `Energy in kWh` names its unit.
        texts = {index: _PLAIN_IN.sub("ae", text) for index, text in texts.items()}
    found = {
        index: Heading("quality")
        if _QUALITY.match(text)
        else heading("meters", with_sides(text)) or heading("meters", headers[index])
        for index, text in texts.items()
    }
    signs = {index: one.sign for index, one in found.items() if one and one.role == "energy_mwh"}
    outs = [index for index in signs if _OUT.search(texts[index]) or _SURPLUS.search(texts[index])]
    if outs and any(one and one.role == "point" for one in found.values()):
        # What a self-consumer generates is measured behind the point, and only its surplus passes through.
        found |= {index: None for index in signs if "genera" in texts[index] and index not in outs}
    others = [sign for index, sign in signs.items() if index not in outs and found[index]]
    is_beside_in = all(sign and sign.is_negative for sign in others)
    apart = [index for index in outs if others and (is_beside_in or _SURPLUS.search(texts[index]))]
    return found | dict.fromkeys(apart, Heading("surplus_mwh"))
