"""Whatever the files lack, a lawful statement gives no claim, and a planted error is claimed to the cent.

The month is the demo party's, whose statements the generator works out with none of Cuadre's code.
HOLE_SEEDS=100..199 tries those seeds in place of the usual few.
"""

import os
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

from cuadre.errors import InputError
from cuadre.workbench.compare import connect_comparison
from tests.verdicts.holes import day_hole, month_holes, with_holes
from tests.verdicts.settling import settled
from tools.demo.files import csv_text, write_content
from tools.demo.party import stories
from tools.demo.party.entries import statement_entries
from tools.demo.party.figures import rounded
from tools.demo.party.own_files import own_tables
from tools.demo.party.zips import party_members, public_members

FIRST, LAST = map(int, os.environ.get("HOLE_SEEDS", "0..2").split(".."))
SEGMENTS = {
    **{"XRES": "redispatch", "XARR": "start_up", "XTER": "tertiary", "XINC": "tertiary_non_delivery"},
    **{"XRR": "rr", "XSEC": "secondary_energy", "XRAD": "srad_energy"},
}
# By segment and entry code, the members of the public zip that give the price.
PRICES = {
    ("DSV", "DSV"): ("prdvsuqh", "prdvbaqh"),
    ("CAD", "CAD"): ("imdemcad", "prdemcad", "enrepscf"),
    ("BS3", "SUBIR"): ("prrseqhsu", "prrseqhba"),
    ("XRR", "RR"): ("prRRqh",),
}
PAYMENTS = [("BS3", "BAJAR"), ("RAD3", "POT"), ("XRR", "RR"), ("XTER", "TER"), ("XSEC", "SEC")]
# A payment's inputs are whole if only these lack something. On some days, penalties and starts need them.
NOT_OF_PAYMENTS = ("meters", "telemetry", "schedules", "prices", "complex_offers", "constraint_offers")
DAYS_OF_PENALTIES_AND_STARTS = (9, 13, 23)

tables_of_the_month = cache(own_tables)
lawful_entries = cache(statement_entries)


def write_inputs(dice, run, folder):
    """Gives the holes in the party's tables, and the members that the public zip lacks."""
    tables, public = tables_of_the_month(), public_members(run)
    holes = [hole for _ in range(dice.randint(0, 3)) for hole in month_holes(dice, tables)]
    holes += [day_hole(dice, tables) for _ in range(dice.randint(8, 20))]
    lost = dice.sample(sorted(public), dice.choice([0, 0, 1, 2]))
    for table, rows in with_holes(tables, holes).items():
        write_content(folder / f"{table}.csv", csv_text(rows))
    write_content(
        folder / f"{run}_liquicomun_202511.1.zip", {name: public[name] for name in public.keys() - lost}
    )
    write_content(folder / "liquidacion_DEMO_202511.1.zip", party_members(run, lawful_entries(run)))
    return holes, {name.split("_")[1] for name in lost}


def plant(dice, entries, is_mapped):
    """The entries with errors on days of their own, and each error's kind, day and cost to the party."""
    entries, planted, free_days = list(entries), [], set(stories.DAYS) - set(DAYS_OF_PENALTIES_AND_STARTS)
    for kind, key in [*(("price", key) for key in PRICES), *(("omitted", key) for key in PAYMENTS)]:
        fitting = [
            entry
            for entry in entries
            if (entry.segment, entry.code) == key and stories.clock(entry.quarter).day in free_days
        ]
        if key[0] in SEGMENTS and not is_mapped:
            continue
        entry = dice.choice(
            [one for one in fitting if abs(one.energy_mwh) > 0.1 and (kind == "price" or one.amount_eur > 0)]
        )
        entries.remove(entry)
        paid_eur = 0
        if kind == "price":
            # The price of capacity stays above zero.
            step = Fraction(dice.randint(1, 99), 100) if key[0] == "BS3" else dice.randint(1, 60)
            price = rounded(entry.price) - step * (1 if entry.energy_mwh > 0 else -1)
            paid_eur = rounded(entry.energy_mwh * price)
            entries.append(replace(entry, price=price, amount_eur=paid_eur))
        day = stories.clock(entry.quarter).date()
        free_days.remove(day.day)
        planted.append((kind, key, day, entry.amount_eur - paid_eur))
    return entries, planted


def claimed_by_day(run, paths=()):
    with connect_comparison(run, paths) as connection:
        query = (
            "select delivery_date, sum(claimed_eur) from differences where treatment = 'claimed' group by all"
        )
        return Counter(
            {day: Fraction(amount_eur) for day, amount_eur in connection.execute(query).fetchall()}
        )


@pytest.mark.parametrize("seed", range(FIRST, LAST + 1))
def test_holes_make_no_claim_and_hide_no_error(seed, tmp_path):
    dice, name, is_mapped = random.Random(seed), ("C3", "C2")[seed % 2], seed % 4 != 2
    # Some holes are refused, which claims nothing and proves little, so they are drawn again.
    for attempt in range(10):
        folder = tmp_path / f"inputs{attempt}"
        holes, lost = write_inputs(dice, name, folder)
        mapping = [f'{segment} = "{meaning}"' for segment, meaning in SEGMENTS.items() if is_mapped]
        (folder / "cuadre.toml").write_text("\n".join(["[publishers.statement_segments]", *mapping]))
        try:
            run = settled(tmp_path / f"run{attempt}", "2025-11", [folder])
            break
        except InputError:
            continue
    assert claimed_by_day(run) == {}, holes

    entries, planted = plant(dice, lawful_entries(name), is_mapped)
    write_content(tmp_path / "liquidacion_DEMO_202511.2.zip", party_members(name, entries))
    claimed = claimed_by_day(run, [tmp_path / "liquidacion_DEMO_202511.2.zip"])
    for kind, key, day, cost_eur in planted:
        if kind == "price":
            is_due = lost.isdisjoint(PRICES[key])
        else:
            is_due = not any(member.startswith(("prRR", "prrse")) for member in lost) and all(
                hole.table in NOT_OF_PAYMENTS or hole.day not in (None, day) for hole in holes
            )
        assert claimed.pop(day, 0) in ([cost_eur] if is_due else [0, cost_eur]), (kind, key, day, holes, lost)
    assert claimed == {}, holes
