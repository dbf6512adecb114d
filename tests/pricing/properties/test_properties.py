"""What must hold of any inputs, tried on seeded random stories. A month takes one dbt build."""

import random
from collections import Counter, defaultdict
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import polars as pl
import pytest

from tests.pricing.properties.changes import DAY_LOSSES, FORMS, FORMS_SINCE_2024, UNIT_LOSSES
from tests.pricing.properties.stories import market, story
from tests.support import settle_models

pytestmark = pytest.mark.xdist_group("properties")

STORIES = 6
WHOLE = "nothing"
# Each setting's first day, and the minutes of its day-ahead prices: editions 2013, 2022, and 2024 twice.
SETTINGS = {
    "2022-01": [(date(2022, 1, 10), 60), (date(2022, 1, 26), 60)],
    "2025-10": [(date(2025, 10, 6), 60), (date(2025, 10, 16), 15)],
}


def retellings(month):
    """Each change's name, its function, and how many days after the whole story it is told."""
    same_day = {WHOLE: dict, **UNIT_LOSSES, **FORMS, **(FORMS_SINCE_2024 if month > "2024-12" else {})}
    yield from ((name, change, 0) for name, change in same_day.items())
    yield from ((name, change, days) for days, (name, change) in enumerate(DAY_LOSSES.items(), start=1))


def place(tables, day, suffix, inputs):
    """Adds a story's rows to the inputs, on that day and under names of their own."""
    midnight = datetime.combine(day, time(), ZoneInfo("Europe/Madrid"))
    for table, rows in tables.items():
        for row in rows:
            placed = row | {
                name: row[name] + suffix for name in ("unit", "participant", "zone") if row.get(name)
            }
            if table == "telemetry":
                placed["time"] = (midnight + timedelta(minutes=placed.pop("minute"))).isoformat()
            elif table != "units":
                placed["date"] = day
            inputs[table].append(placed)


def settle_retellings(month, folder):
    """Ledger lines by change. A line's `place` is the same in every retelling of its story."""
    rng, inputs, told = random.Random(month), defaultdict(list), []
    for first_day, price_minutes in SETTINGS[month]:
        prices = market(rng, price_minutes)
        stories = [story(rng, number) for number in range(STORIES)]
        for name, change, days in retellings(month):
            day = first_day + timedelta(days=days)
            if days or name == WHOLE:
                place(change(prices), day, "", inputs)
            for number, tables in enumerate(stories):
                place(change(tables), day, f"-{len(told)}", inputs)
                told.append((name, (first_day, number)))
    (folder / "inputs").mkdir()
    for table, rows in inputs.items():
        rng.shuffle(rows)
        pl.DataFrame(rows, infer_schema_length=None).write_csv(folder / "inputs" / f"{table}.csv")
    ledger = settle_models(folder / "work", month, [folder / "inputs"]).scan_result("ledger")
    lines = defaultdict(list)
    for line in ledger.drop("terms", "evidence").collect().iter_rows(named=True):
        unit, number = line["unit"].split("-")
        name, which_story = told[int(number)]
        lines[name].append(line | {"place": (*which_story, unit, line["component"])})
    return lines


@pytest.fixture(scope="module")
def ledgers(tmp_path_factory):
    lines = defaultdict(list)
    for month in SETTINGS:
        for name, told in settle_retellings(month, tmp_path_factory.mktemp(month)).items():
            lines[name] += told
    return lines


def penalties(lines):
    return {
        (
            *line["place"],
            line["start_local"].time(),
            line["minutes"],
            line["direction"],
            line["rule_id"],
        ): line
        for line in lines
        if line["component"].endswith("non_delivery") and line["amount_eur"] is not None
    }


def amounts(lines):
    """By the hour, but a start by the day, since it is shared by however many periods the rows have."""
    sums = Counter()
    for line in lines:
        hour = None if line["component"] == "start_up" else line["start_local"].hour
        sums[*line["place"], hour] += line["amount_eur"]
    return sums


def test_the_stories_reach_every_kind_of_payment_and_penalty(ledgers):
    rules = {line["rule_id"] for line in ledgers[WHOLE]}
    assert rules >= {
        *("2013.real_time.shortfall_up_limit", "2022.real_time.limited", "2022.real_time.complex"),
        *("2022.phase_1.shortfall_up", "2022.kbo", "2024.phase_1.start", "2024.real_time.start"),
        *(
            "2024.phase_1.shortfall_up_excused",
            "2024.phase_1.shortfall_down",
            "2024.real_time.shortfall_down",
        ),
        *(
            "2024.real_time.shortfall_up_pumping",
            "2024.tertiary.shortfall_up",
            "2024.tertiary.shortfall_down",
        ),
    }


@pytest.mark.parametrize("loss", [*UNIT_LOSSES, *DAY_LOSSES])
def test_taking_an_input_away_never_creates_or_enlarges_a_penalty(ledgers, loss):
    whole, thin = penalties(ledgers[WHOLE]), penalties(ledgers[loss])
    assert thin.keys() < whole.keys()
    for key, line in thin.items():
        assert abs(line["quantity"]) <= abs(whole[key]["quantity"]), key
        # A start that stands for want of a meter raises the complex price, and so the charge for the same
        # MWh not delivered. The unit is paid that price too, and the line must say that it is assumed.
        if line["amount_eur"] < whole[key]["amount_eur"]:
            added = set(line["assumptions"]) - set(whole[key]["assumptions"])
            assert any("complex price" in text for text in added), key


@pytest.mark.parametrize("form", [*FORMS, *FORMS_SINCE_2024])
def test_the_same_facts_in_another_form_give_the_same_amounts(ledgers, form):
    whole = [line for line in ledgers[WHOLE] if form in FORMS or line["rule_id"].startswith("2024")]
    assert amounts(ledgers[form]) == amounts(whole)
