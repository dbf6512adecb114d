"""Tells what a SCADA or a historian says of a sample: in words, in flags, or in OPC's and IEC's codes."""

import re
from collections import Counter

from cuadre.reading.grids.words import folded, folded_words

# What loggers write for no value, in whatever unit of measure.
_NINES = (-999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999, 99999, 999999)
_ENDS_OF_16_BITS = (-32768, -32767, 32767, 65535)
SENTINELS: tuple[float, ...] = _NINES + _ENDS_OF_16_BITS
_QUALITY = re.compile(r"\b(\w*(calidad|quality)\w*|qual|qds|estado|status\w*|state|flags?)\b")
_YES_IS_GOOD = re.compile(r"\b(valid(|o|a|ez|ity)|(is)?good|ok)\b")
_YES_IS_BAD = re.compile(
    r"\b((in|no |not )valid[oa]?|bad|questionable|dudos[oa]|substituted|iv|nt|sb|bl|ov)$"
    r"|^(error|fallo|fault)$"
)
_GOOD = re.compile(r"\b(good|ok|buen[oa]|valid[oa]?|correct[oa])\b")
# A plant that is stopped is still measured.
_HARMLESS = re.compile(
    r"(no|sin) ?(error|fallo)e?s?|normal|real|true|yes|si|verdadero|on|off|online|run(ning)?|stop(ped)?"
    r"|(en )?(marcha|servicio)|parad[oa]|(des)?acoplad[oa]"
)
_BAD = re.compile(
    r"\b(bad|mal[oa]?|invalid[oa]?|incorrect[oa]|uncertain|inciert[oa]|questionable|doubtful|dudos[oa])\b"
)
_NO_MEASURE = re.compile(
    r"^(not?|sin|false|falso|nok|ko)\b|\b(err(or|one.)|fail\w*|fallo|timeout|shut(down)?|scan|created|configure"
    r"|range|rango|off ?line|stale|frozen|congelad.|su(b)?stitu\w+|manual|estima\w+|iv|nt|sb|bl|ov)\b"
)
_OPC_GOOD, _OPC_OTHERS = range(192, 220), range(96)


def is_quality(header: str, sample: list[str], may_be_power: bool = False) -> bool:
    """`Q` is reactive power, unless it holds OPC's codes. `IV` may be invierno or verano."""
    words = _spaced(header)
    if words in ("iv", "error", "fallo", "fault"):
        return 0 in map(_answer, sample) and set(map(_answer, sample)) <= {0, 1}
    is_named = any(pattern.search(words) for pattern in (_QUALITY, _YES_IS_GOOD, _YES_IS_BAD))
    is_worded = any(_GOOD.fullmatch(_spaced(text)) for text in sample) and None not in map(_word, sample)
    is_opc = "192" in sample and all(_code(text) in range(0, 220, 4) for text in sample)
    return is_named or is_worded or (is_opc and (not may_be_power or bool(re.search(r"\bqc?$", words))))


def says_bad(text: str) -> bool:
    return bool(_BAD.search(_spaced(text)))


def columns_of_powers(columns: dict[int, tuple[str, list[str]]]) -> dict[int, tuple[str, list[str]]]:
    """Of each column's header and first cells. A unit whose signal begins with a failure is still a unit."""
    return {
        index: (header, ["0" if _word(text) is False else text for text in sample])
        for index, (header, sample) in columns.items()
        if not is_quality(header, sample, may_be_power=True)
    }


def verdicts(header: str, counts: Counter[str]) -> dict[str, bool | None]:
    """Whether each mark of a column means a good sample. None if that is not sure."""
    words = _spaced(header)
    codes = {mark: code for mark in counts if (code := _code(mark)) is not None}
    if set(codes.values()) <= {0, 1} and (_YES_IS_BAD.search(words) or _YES_IS_GOOD.search(words)):
        good_code = 0 if _YES_IS_BAD.search(words) else 1
        answers = {mark: _answer(mark) for mark in counts}
        return {mark: _word(mark) if code is None else code == good_code for mark, code in answers.items()}
    # Where most cells are empty, that is the mark of a good sample.
    is_sparse = 2 * counts[""] > counts.total() and not any(code in _OPC_GOOD for code in codes.values())
    if is_sparse and 0 not in codes.values():
        return {mark: mark not in codes and _word(mark) for mark in counts}
    code_counts = Counter({code: counts[mark] for mark, code in codes.items()})
    good = None if is_sparse else _good_codes(words, code_counts)
    coded = {mark: code in good if good else None for mark, code in codes.items()}
    return {mark: _word(mark) for mark in counts} | coded


def _good_codes(header: str, counts: Counter[int]) -> range | None:
    """In OPC DA, 192 is good and 0 is bad. In IEC 60870, OPC UA, PI and meters, 0 is good and 192 is bad.

    A scheme counts only if its good code is no rarer than the codes that are good in another.
    """
    if re.search("qds|iec", header):
        return range(1)
    opc_good = sum(count for code, count in counts.items() if code in _OPC_GOOD)
    fits_opc = all(code in _OPC_GOOD or code in _OPC_OTHERS for code in counts)
    if fits_opc and (opc_good >= max(counts[0], 1) or re.search("opc ?(da|quality)|calidad opc", header)):
        return _OPC_GOOD
    rivals = opc_good + counts[1] + counts[100] + counts[128]
    if not fits_opc and counts[0] >= max(rivals, 1):
        return range(1)
    return next((range(code, code + 1) for code in (0, 1, 100) if set(counts) == {code}), None)


def _code(mark: str) -> int | None:
    if re.fullmatch("(?i)0x[0-9a-f]+", mark):
        return int(mark, 16)
    is_number = re.fullmatch(r"-?[0-9]{1,20}([.,]0+)?|[0-9][.,][0-9]{1,9}[eE]\+?0?[0-9]", mark)
    return round(float(mark.replace(",", "."))) if is_number else None


def _answer(mark: str) -> int | None:
    is_yes, is_no = (folded(mark) in words.split() for words in ("true yes si verdadero x", "false no falso"))
    return int(is_yes) if is_yes or is_no else _code(mark)


def _word(mark: str) -> bool | None:
    words = _spaced(mark)
    if not mark or _HARMLESS.fullmatch(words):
        return True
    if mark.startswith("#") or _BAD.search(words) or _NO_MEASURE.search(words):
        return False
    return bool(_GOOD.search(words)) or None


def _spaced(text: str) -> str:
    """`BadNoCommunication` is three words."""
    return " ".join(folded_words(re.sub(r"(?<=\w)(?=[A-Z][a-z])", " ", text)))
