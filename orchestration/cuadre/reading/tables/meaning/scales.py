"""Works out the unit of measure of each column of figures."""

from collections.abc import Iterator

import polars as pl

from cuadre.core.tables import Column, Table
from cuadre.messages import Message
from cuadre.reading.grids.headers import names_power, says_mean, takes_mean_power
from cuadre.reading.grids.measures import MEASURES, Dimension, Measure, dimensions_of
from cuadre.reading.grids.qualifiers import qualifiers
from cuadre.reading.tables.layout import Layout
from cuadre.reading.tables.meaning.evidence import Doubts, Evidence, Title, agreed, the_header, the_setting
from cuadre.reading.tables.parts import figures_of

_SETTINGS: dict[Dimension, str] = {
    "energy": "energy_unit",
    "power": "power_unit",
    "money": "amount_unit",
    "price": "price_unit",
    "power_price": "price_unit",
}


def stored_measure(column: Column) -> Measure:
    return Measure(dimensions_of(column)[0])


def as_measure_of(table: Table, column: Column, measure: Measure) -> Measure | None:
    """The measure as one of this column's; nothing if it measures something else."""
    if measure.dimension in dimensions_of(column):
        return Measure(dimensions_of(column)[0], measure.exponent)
    return measure if measure.dimension == "power" and takes_mean_power(table, column) else None


def scale_of(
    layout: Layout, column: Column, header: str, titles: list[Title], doubts: Doubts
) -> Evidence[Measure]:
    """Its header goes first, then a setting for this file, then the titles, then a setting for all files."""
    table, settings, place = layout.table, layout.settings, the_header(header)
    is_power = takes_mean_power(table, column) and names_power(header)
    setting = _SETTINGS[dimensions_of(column)[0]]
    # A template's `energy_mwh` may stand over figures in any unit, so the file's own setting outranks it.
    is_overruled = setting in settings.model_fields_set and len(layout.columns_of(column.name)) == 1
    for measure in qualifiers(header).measures:
        own = as_measure_of(table, column, measure)
        if own and not (is_overruled and own == stored_measure(column)):
            return Evidence(own, place)
    default = Evidence(Measure("power"), place) if is_power else Evidence(stored_measure(column))
    for name in ("power_unit", setting) if is_power else (setting,):
        given = getattr(settings, name) and as_measure_of(table, column, MEASURES[getattr(settings, name)])
        if given and (not is_power or given.dimension == "power"):
            default = Evidence(given, the_setting(name))
            if name in settings.model_fields_set:
                return default
    all_evidence = list(_evidence(table, column, is_power, [Title(header, place, False), *titles]))
    chosen, other = agreed(all_evidence, default)
    if other:
        # Over an hour, MW and MWh are the same figure.
        is_mean_power = {chosen.value, other.value} == {Measure("energy"), Measure("power")}
        doubts[_doubt(layout, column, chosen, other)] = pl.col("minutes") != 60 if is_mean_power else None
    return chosen


def _evidence(
    table: Table, column: Column, is_power: bool, titles: list[Title]
) -> Iterator[Evidence[Measure]]:
    stored = stored_measure(column)
    is_first = figures_of(table)[0] == column.name
    may_be_mean = is_first and takes_mean_power(table, column)
    for title in titles:
        stated = qualifiers(title.value)
        mentions = [(one, title.is_sure) for one in stated.measures]
        mentions += [(one, False) for one in stated.doubtful]
        wanted = ("power",) if is_power else dimensions_of(column)
        own = [(measure, is_sure) for measure, is_sure in mentions if measure.dimension in wanted]
        for measure, is_sure in own:
            # "Total: 9 MWh" says nothing against figures in kWh.
            if is_sure or measure.exponent or measure in stated.measures:
                yield Evidence(Measure(wanted[0], measure.exponent), title.place, is_sure)
        for measure, is_sure in [] if own else mentions:
            if measure.dimension == "power" and may_be_mean:
                yield Evidence(measure, title.place, is_sure and (stated.is_bare or says_mean(title.value)))
            elif measure.dimension == "foreign" and is_first:
                yield Evidence(measure, title.place, False)
            elif (measure.dimension == "multiple" and is_first) or _is_confusable(table, measure, stored):
                yield Evidence(Measure(stored.dimension, measure.exponent), title.place, False)
        is_mean = says_mean(title.value) and names_power(title.value)
        if is_mean and not mentions and not is_power and may_be_mean:
            yield Evidence(Measure("power"), title.place, False)


def _is_confusable(table: Table, measure: Measure, stored: Measure) -> bool:
    """People write kW for kWh, and céntimos for céntimos per kWh."""
    kinds = ({"energy", "power"}, {"price", "power_price", "money"})
    return (
        any({measure.dimension, stored.dimension} <= kind for kind in kinds)
        and (measure.exponent < 0 if measure.dimension == "money" else measure.exponent != 0)
        and stored.dimension != "money"
        and not any(measure.dimension in dimensions_of(column) for column in table.columns.values())
    )


def _doubt(layout: Layout, column: Column, chosen: Evidence[Measure], other: Evidence[Measure]) -> Message:
    cause = Message(
        "{place} suggests that {column} may not be in {chosen}",
        place=other.place,
        column=column.name,
        chosen=chosen.value.name,
    )
    if chosen.place:
        cause += Message(", as {place} says", place=chosen.place)
    if other.value.name in MEASURES and other.value != stored_measure(column):
        named = other.value.name
        condition = Message(". If it is in {chosen}, say so in its header", chosen=chosen.value.name)
    else:
        named = (chosen.value if chosen.value.name in MEASURES else stored_measure(column)).name
        condition = Message(". If it is in another unit, name that in its header")
    paste = layout.paste(**{_SETTINGS[stored_measure(column).dimension]: named})
    return cause + condition + Message(". If it is in {measure}, {paste}", measure=named, paste=paste)
