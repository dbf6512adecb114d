"""The party's meters, by metering point, as SIMEL gives them. The codes are invented."""

from collections import defaultdict

from tools.demo.files import Content, csv_text
from tools.demo.party.operation import operate
from tools.demo.party.stories import BATTERY, CYCLE, QUARTERS, RETAIL, WIND, WIND_WITHOUT_METER, clock

# The second of a unit's two points has two fifths of its energy.
_POINTS = {
    CYCLE: ("ES9999000000000001DE1P",),
    BATTERY: ("ES9999000000000002DE1P",),
    WIND: ("ES9999000000000003DE1F001", "ES9999000000000003DE1F002"),
    RETAIL: ("ES9999000000000004DE0F", "ES9999000000000005DE0F"),
}
# The whole month is in winter time, and every reading is firm.
_F1QH = (
    "F1QH_9999_20251130_20251203.0",
    "{point};11;{end:%Y/%m/%d %H:%M};0;{in_kwh};{out_kwh};0;0;0;0;0;0;1;1;\n",
)
_MCILQH = "MCILQH_9999_20251203.0", "{point};{end:%Y;%m;%d;%H;%M};0;{out_kwh};{in_kwh};0;0;0;0;R;\n"


def meter_files() -> dict[str, Content]:
    meter = operate().meter
    lines = defaultdict(list)
    for unit, points in _POINTS.items():
        name, layout = _MCILQH if unit == WIND else _F1QH
        quarters = [quarter for quarter in QUARTERS if not (unit == WIND and quarter in WIND_WITHOUT_METER)]
        for number, point in enumerate(points):
            for quarter in quarters:
                whole_kwh = int(meter[unit, quarter] * 1000)
                second_kwh = int(whole_kwh * 2 / 5) if len(points) == 2 else 0
                kwh = second_kwh if number else whole_kwh - second_kwh
                end = clock(quarter + 1)
                lines[name].append(
                    layout.format(point=point, end=end, in_kwh=max(0, -kwh), out_kwh=max(0, kwh))
                )
    listed = csv_text(
        [{"point": point, "unit": unit} for unit, points in _POINTS.items() for point in points]
    )
    return {"metering_points.csv": listed} | {
        f"{name}.zip": {name: "".join(rows)} for name, rows in lines.items()
    }
