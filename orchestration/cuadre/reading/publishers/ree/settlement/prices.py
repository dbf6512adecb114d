"""Reads the prices in `liquicomun`, and the system's balance from which the imbalance price follows."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from cuadre.messages import Message, joined
from cuadre.reading.cells.number_text import parse_number
from cuadre.reading.files.model import Piece
from cuadre.reading.grids.words import plain_words
from cuadre.reading.publishers.common.markets import DAY_AHEAD_QUARTERS_FROM
from cuadre.reading.publishers.common.prices import DAY_AHEAD, Precedence, price_piece
from cuadre.reading.publishers.common.values import (
    PERIOD_SCHEMA,
    PRICE_PLACES,
    QUANTITY_PLACES,
    Value,
    written_day,
)
from cuadre.reading.publishers.ree.settlement.member import FIGURE, Member
from cuadre.reading.publishers.ree.settlement.names import run_rank
from cuadre.reading.publishers.ree.settlement.series import hourly_values, period_in, quarterly_values

PRODUCTS = {
    **dict.fromkeys(("prmdiari", "pmdiario"), (DAY_AHEAD, None)),
    "prdvsuqh": ("imbalance", "up"),
    "prdvbaqh": ("imbalance", "down"),
    "prRRqh": ("rr", None),
    "prsecqhsu": ("secondary_energy", "up"),
    "prsecqhba": ("secondary_energy", "down"),
    "prrseqhsu": ("secondary_capacity", "up"),
    "prrseqhba": ("secondary_capacity", "down"),
}
_FIGURES = (
    *(Message("FRR up"), Message("FRR down"), Message("RR up"), Message("RR down")),
    *(Message("system imbalance"), "PBALSUB", "PBALBAJ"),
)
_BALANCE_LAYOUT = Message(
    "date;hour;quarter;{figures};minority FRR;single or dual;dual price up;dual price down;single price",
    figures=joined(";", _FIGURES),
)
_VOLUMES = ("frr_up_mwh", "frr_down_mwh", "rr_mwh", "system_imbalance_mwh")
_BALANCE_SCHEMA = PERIOD_SCHEMA | dict.fromkeys((*_VOLUMES, "up_price_eur_mwh", "down_price_eur_mwh"), FIGURE)
_PRICING = 11
_VERSIONS_IN_A_RANK = 10**15


def read_price(member: Member) -> Iterator[Piece]:
    """The day-ahead price comes in either layout, since the market went from hours to quarter-hours."""
    product, direction = PRODUCTS[member.kind]
    is_hourly = product == DAY_AHEAD and not any(written_day(cells[0]) for _, cells in member.body)
    values = list((hourly_values if is_hourly else quarterly_values)(member, PRICE_PLACES))
    if is_hourly and any(value.period.day >= DAY_AHEAD_QUARTERS_FROM for value in values):
        message = Message(
            "From {day} the market is quarter-hourly, so these are not read.", day=DAY_AHEAD_QUARTERS_FROM
        )
        member.log.note("info", "not_read", message)
        values = []
    yield _price_piece(member, product, direction, values)


def read_balance(member: Member) -> Iterator[Piece]:
    """`prdvdatos` has what the imbalance price is worked out from, and REE's own result."""
    for _, cells in member.body:
        # While imbalances were hourly, a row needed no quarter.
        if len(cells) >= _PRICING and cells[_PRICING - 1] and parse_number(cells[_PRICING - 1]) is None:
            cells.insert(2, "")
    rows, names = [], _FIGURES
    results: dict[str, list[Value]] = {"up": [], "down": []}
    for row, (day, hour, quarter, *cells) in member.rows(_BALANCE_LAYOUT, needed=3):
        quarter_text = None if quarter in ("", "0") else quarter
        if not any(cells) or not (period := period_in(member, row, day, hour, quarter_text)):
            continue
        *volumes, imbalance_mwh = (member.figure(cells[n], row, names[n], QUANTITY_PLACES) for n in range(5))
        # Beside other figures, an empty volume means that none was activated.
        frr_up, frr_down, rr_up, rr_down = (abs(volume or Decimal(0)) for volume in volumes)
        means = (member.figure(cells[n], row, names[n], PRICE_PLACES) for n in (5, 6))
        rows.append((*period, frr_up, frr_down, rr_up - rr_down, imbalance_mwh, *means, row))
        pricing, dual_up, dual_down, single = cells[8:]
        is_dual = "dual" in plain_words(pricing) or not single
        texts = (dual_up, dual_down) if is_dual else (single, single)
        for direction, text in zip(results, texts, strict=True):
            if (price := member.figure(text, row, Message("imbalance price"), PRICE_PLACES)) is not None:
                results[direction].append(Value(period, price, row, text))
    yield member.part("system_balance", _BALANCE_SCHEMA, rows)
    for direction, values in results.items():
        yield _price_piece(member, "imbalance", direction, values)


def _price_piece(member: Member, product: str, direction: str | None, values: Iterable[Value]) -> Piece:
    # Within a run, the file of the price itself outranks the result in `prdvdatos`.
    rank = 2 * run_rank(member.name.run) + (member.kind in PRODUCTS)
    version = rank * _VERSIONS_IN_A_RANK + member.version("")
    return price_piece(member.log, product, direction, values, Precedence.SETTLEMENT_ZIP, version)
