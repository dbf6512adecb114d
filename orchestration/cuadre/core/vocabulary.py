"""The words for the codes that tables hold, such as a direction or a unit's kind."""

from cuadre.messages import Message, verbatim

_WORDS = {
    # Directions
    "up": Message("up"),
    "down": Message("down"),
    # Severities
    "error": Message("error"),
    "warning": Message("warning"),
    "info": Message("info"),
    # Scopes
    "portfolio": Message("portfolio"),
    "system": Message("system"),
    # Kinds of unit
    "generation": Message("generation"),
    "import": Message("import"),
    "pumping": Message("pumping"),
    "storage": Message("storage"),
    "demand": Message("demand"),
    "auxiliary": Message("auxiliary"),
    "export": Message("export"),
    "generic": Message("generic"),
    # Sources of a measure or a price
    "meter": Message("meter"),
    "hourly_meter": Message("hourly meter"),
    "telemetry": Message("telemetry"),
    "rule": Message("rule"),
    "offer": Message("offer"),
    "published": Message("published"),
    # Services and their kinds
    "constraints": Message("constraints"),
    "tertiary": Message("tertiary"),
    "secondary": Message("secondary"),
    "reserve": Message("reserve"),
    "scheduled": Message("scheduled"),
    "direct": Message("direct"),
    "day_ahead": Message("day-ahead"),
    "real_time": Message("real time"),
    "imbalance": Message("imbalance"),
    # Diagnoses of a deviation
    "ok": Message("ok"),
    "deviation": Message("deviation"),
    "telemetry_gap": Message("telemetry gap"),
    "frozen": Message("frozen"),
    "inverted_sign": Message("inverted sign"),
    "scale_error": Message("scale error"),
    "clock_shift": Message("clock shift"),
    "meter_mismatch": Message("meter mismatch"),
    "no_measure": Message("no measure"),
    "no_schedule": Message("no schedule"),
    # What a unit did to its group's imbalance
    "caused": Message("caused"),
    "offset": Message("offset"),
    # Quantities that have no physical unit
    "start": Message("start"),
    "share": Message("share"),
}


def word(code: str) -> Message:
    """A code that has no word, such as a programme's, stays as it is."""
    return _WORDS.get(code) or verbatim(code)
