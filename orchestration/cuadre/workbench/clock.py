"""Times as the clock in Madrid showed them. A period number is ambiguous: hours and quarters have one."""

from datetime import UTC, datetime, timedelta

from cuadre.core.periods import MADRID
from cuadre.language import written


def _in_madrid(instant_utc: datetime) -> datetime:
    return instant_utc.replace(tzinfo=UTC).astimezone(MADRID)


def _season(local: datetime) -> str:
    """Tells apart the two hours from 02:00 of the day on which the clocks go back."""
    is_repeated = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return f" {local.tzname()}" if is_repeated else ""


def moment(instant_utc: datetime) -> str:
    """Such as `2024-04-12 13:40`, with seconds only if it has any."""
    local = _in_madrid(instant_utc)
    return written(local, "%Y-%m-%d %H:%M:%S").removesuffix(":00") + _season(local)


def span(start_utc: datetime, minutes: int) -> str:
    """Such as `09:00–09:15`. The end is on the clock of the start, so that a period keeps its length."""
    start = _in_madrid(start_utc)
    end = f"{start + timedelta(minutes=minutes):%H:%M}".replace("00:00", "24:00")
    return f"{start:%H:%M}–{end}{_season(start)}"


def day_and_span(start_utc: datetime, minutes: int) -> str:
    return f"{written(_in_madrid(start_utc).date())} {span(start_utc, minutes)}"
