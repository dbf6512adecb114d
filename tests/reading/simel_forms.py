"""Writes synthetic meters as SIMEL's files, in any format and packing."""

import bz2
from collections import defaultdict
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from tests.reading.support import zipped

MADRID = ZoneInfo("Europe/Madrid")
_PAIRS = (
    "{point};11;{end:%Y/%m/%d %H:%M:%S};{season};{kwh_in};{quality};{kwh_out};0;0;0;0;0;0;0;0;0;0;128;0;128"
)
LAYOUTS = {
    "F1": "{point};11;{end:%Y/%m/%d %H:%M:%S};{season};{kwh_in};{kwh_out};7;7;7;7;0;0;{method};1",
    "F1QH": "{point};11;{end:%Y/%m/%d %H:%M};{season};{kwh_in};{kwh_out};7;7;7;7;0;0;{method};1",
    "P1": _PAIRS + ";{method};1",
    "P1D": _PAIRS + ";{method};1",
    "P2": _PAIRS + ";{method}",
    "P2D": _PAIRS + ";{method}",
    "F5D": "{point};{end:%Y/%m/%d %H:%M};{season};{wh_in};{wh_out};;;;;{method};1;SYN0001",
    "P5D": "{point};{end:%Y/%m/%d %H:%M};{season};{wh_in};{wh_out}",
    "MHCIL": "{point};{end:%Y;%m;%d;%H};{season};{kwh_out};7;7;{reading}",
    "MCILQH": "{point};{end:%Y;%m;%d;%H;%M};{season};{kwh_out};{kwh_in};7;7;7;7;{reading}",
}
QUARTERLY = ("F1QH", "P2", "P2D", "MCILQH")


def cups(number):
    return f"ES9999{number:012}AA0F"


def simel_row(form, point, day, period, wh_in=0, wh_out=0, *, method=1, quality=0, reading="R"):
    minutes = 15 if form in QUARTERLY else 60
    midnight = datetime.combine(day, time(), MADRID).astimezone(UTC)
    end = (midnight + timedelta(minutes=period * minutes)).astimezone(MADRID)
    figures = {"wh_in": wh_in, "wh_out": wh_out}
    figures |= {f"k{name}": f"{Decimal(wh) / 1000:f}" for name, wh in figures.items()}
    marks = {"method": method, "quality": quality, "reading": reading}
    return LAYOUTS[form].format(point=point, end=end, season=int(bool(end.dst())), **figures, **marks)


def packed(name, text, packing):
    """One of `bare`, `bz2`, `zip` and `bz2 in zip`."""
    content = text.encode()
    if "bz2" in packing:
        name, content = f"{name}.bz2", bz2.compress(content)
    return {f"{name}.zip": zipped({name: content})} if "zip" in packing else {name: content}


def simel_files(rows, random):
    """The files, by name, that hold `rows` of unit, date, period, minutes and energy_mwh.

    Each unit has up to three points, which share its energy by the Wh. A unit's rows are of one length.
    """
    by_unit = defaultdict(list)
    for row in rows:
        by_unit[row["unit"]].append(row)
    files, listed = {}, ["point,unit"]
    for unit, of_unit in by_unit.items():
        is_quarterly = of_unit[0]["minutes"] == 15
        left_wh = [int(Decimal(str(row["energy_mwh"])) * 10**6) for row in of_unit]
        for to_come in reversed(range(random.randint(1, 3))):
            own_wh = [int(wh * random.random()) for wh in left_wh] if to_come else left_wh
            left_wh = [left - own for left, own in zip(left_wh, own_wh, strict=True)]
            forms = [form for form in LAYOUTS if (form in QUARTERLY) == is_quarterly]
            form = random.choice([form for form in forms if form != "MHCIL" or min(own_wh) >= 0])
            point = cups(len(listed)) + ("001" if "CIL" in form else "")
            listed.append(f"{point},{unit}")
            lines = [
                simel_row(form, point, row["date"], row["period"], max(0, -wh), max(0, wh))
                for row, wh in zip(of_unit, own_wh, strict=True)
            ]
            random.shuffle(lines)
            ending = random.choice(["", ";"]) + random.choice(["\n", "\r\n"])
            packing = random.choice(["bare", "bz2", "zip", "bz2 in zip"])
            files |= packed(f"{form}_9999_{len(listed):04}_20260101.0", ending.join([*lines, ""]), packing)
    return files | {"metering_points.csv": "\n".join([*listed, ""]).encode()}
