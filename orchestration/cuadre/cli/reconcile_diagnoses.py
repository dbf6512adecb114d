"""The diagnoses and their meanings. `cuadre --help` imports them, so they need no heavy library."""

from cuadre.messages import Message

DIAGNOSES = {
    "ok": Message("on schedule, within the tolerances"),
    "deviation": Message("the unit left its schedule"),
    "telemetry_gap": Message("too few samples"),
    "frozen": Message("telemetry stuck at one value"),
    "inverted_sign": Message("telemetry with the wrong sign"),
    "scale_error": Message("telemetry off by a steady factor"),
    "clock_shift": Message("telemetry stamped early or late"),
    "meter_mismatch": Message("telemetry disagrees with the meter"),
    "no_measure": Message("neither meter nor telemetry"),
    "no_schedule": Message("no programme for the day"),
}
