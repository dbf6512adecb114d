"""Each clause of P.O. 3.1 and P.O. 3.8, kept and broken. `test_programmes` has the answers."""

from tests.pricing.checks.scenario import october
from tests.pricing.checks.telemetry_scenarios import PENALTY_DAY

CHAIN_DAY, HALF_DAY, LIMIT_DAY, MARKET_DAY, PDVP_DAY, CUT_DAY, TESTING_DAY = map(october, range(1, 8))


def add_to(inputs):
    for add in (_chain, _generic_units, _limits, _bilaterals, _offer_units, _curtailment, _testing):
        add(inputs)


def _chain(inputs):
    day = CHAIN_DAY
    inputs.programmes("chain_sound", day, PDBF=[100], PDVP=[130], PHFC=[120])
    inputs.redispatch("chain_sound", day, "UPOPVPV", [10])
    inputs.redispatch("chain_sound", day, "ECO", [20])
    # Each quarter has 30 of PHFC and -2 of real time; then +5 and +10 direct, -3 RR, +1 moved, -4 reported.
    inputs.programmes("chain_sound", day, 15, P48=[33, 38, 26, 24])
    inputs.redispatch("chain_sound", day, "UPLTROR", [-8])
    inputs.tertiary("chain_sound", day, 1, 20, "direct", start_minute=0)
    inputs.tertiary("chain_sound", day, 2, 20)
    for kind, energy in (("rr", -3), ("transfer", 1), ("secondary", 7)):
        inputs.series("other_energy", day, [energy], 15, 3, unit="chain_sound", kind=kind)
    inputs.redispatch("chain_sound", day, "DESCOM2", [-4], 15, 4)

    inputs.programmes("chain_hours", day, PDBF=[100, 100, 100], PDVP=[107, 93, "100.005"])
    inputs.programmes("chain_quarters", day, 15, PHFC=[10, 10], P48=[12, 8])
    inputs.programmes("chain_mixed", day, first=2, PHFC=[40])
    inputs.programmes("chain_mixed", day, 15, 5, P48=[10, 10, 10, 13])
    inputs.redispatch("chain_no_programme", day, "ECO", [-30, -5])

    # This unit's penalty rests on a PHFC of 100, which lacks the 10 MWh that it sold.
    inputs.programmes("short_hour", PENALTY_DAY, PDVP=[100])
    inputs.series(
        "cleared_energy", PENALTY_DAY, [10], column="cleared_mwh", offer_unit="short_hour", session=1
    )

    # A PDBF without a PDVP, and a P48CIERRE without a P48.
    inputs.programmes("chain_half", HALF_DAY, PDBF=[100], PHFC=[50], P48CIERRE=[49])


def _generic_units(inputs):
    for unit, participant, energies in (("g1", "G", [50, 50]), ("g2", "G", [-50, -44]), ("g3", "H", [0, -6])):
        inputs.unit(unit, "generic", participant)
        inputs.programmes(unit, HALF_DAY, PDBF=energies)


def _limits(inputs):
    def limit(unit, minutes=60, period=1, **bounds):
        inputs.add("limits", unit=unit, date=LIMIT_DAY, period=period, minutes=minutes, **bounds)

    limit("limit_kept", min_mw=100, max_mw=100)
    inputs.programmes("limit_kept", LIMIT_DAY, PDVP=[100])
    inputs.programmes("limit_kept", LIMIT_DAY, 15, P48=[10, 20, 30, 40])
    limit("limit_above", max_mw=100)
    inputs.programmes("limit_above", LIMIT_DAY, PDVP=[101], P48=[110])
    limit("limit_absent", min_mw=60)
    limit("limit_quarter", 15, 2, max_mw=40, process="real_time")
    inputs.programmes("limit_quarter", LIMIT_DAY, 15, PDVP=[50, 50], P48=[50, 11])
    limit("limit_pump", min_mw=-80)
    inputs.programmes("limit_pump", LIMIT_DAY, PDVP=[-80], P48=[-90])
    limit("limit_lifted", min_mw=100, max_mw=200)
    limit("limit_lifted", max_mw=50, process="real_time")
    inputs.programmes("limit_lifted", LIMIT_DAY, PDVP=[150], P48=[50])
    # A limit is set after the PDBF, which is therefore free of it.
    inputs.add("limits", unit="chain_half", date=HALF_DAY, period=1, minutes=60, max_mw=60)


def _bilaterals(inputs):
    def nominate(contract, party, values, minutes=60, **more):
        keys = {"contract": contract, "nominated_by": party, **more}
        inputs.series("bilateral_nominations", MARKET_DAY, values, minutes, column="nominated_mwh", **keys)

    nominate("contract_uneven", "A", [50, 50, 50])
    nominate("contract_uneven", "B", [50, 40])
    nominate("contract_even", "A", [40], programmed_mwh=40)
    nominate("contract_even", "B", [10] * 4, 15)
    nominate("contract_lone", "A", [40])
    nominate("contract_high", "A", [50], programmed_mwh=50)
    nominate("contract_high", "B", [45])


def _offer_units(inputs):
    def offer_unit(name, kind="generation", **max_mw):
        for suffix, power in max_mw.items():
            inputs.unit(f"{name}_{suffix}", kind, max_mw=power)
            inputs.add("offer_units", offer_unit=name, unit=f"{name}_{suffix}")

    def clear(name, values, day=MARKET_DAY, minutes=60, **more):
        inputs.series("cleared_energy", day, values, minutes, column="cleared_mwh", offer_unit=name, **more)

    offer_unit("day", a=50, b=100)
    clear("day", [120, 170, 120, 120])
    inputs.series("nominations", MARKET_DAY, [50, 50], first=3, column="nominated_mwh", unit="day_a")
    inputs.series("nominations", MARKET_DAY, [70, 60], first=3, column="nominated_mwh", unit="day_b")
    offer_unit("quarter", a=50, b=100)
    clear("quarter", [30], minutes=15)
    offer_unit("pumps", "pumping", a=50, b=100)
    clear("pumps", [-120])
    clear("pumps", [110], session=1)
    offer_unit("unrated", a=50, b="")
    clear("unrated", [10])

    offer_unit("later", a=50, b=100)
    for unit in ("later_a", "later_b"):
        inputs.series("nominations", PDVP_DAY, [0], column="nominated_mwh", unit=unit, session=4)
    inputs.programmes("later_a", PDVP_DAY, PDVP=[40])
    inputs.programmes("later_b", PDVP_DAY, PDVP=[30])
    inputs.add("limits", unit="later_b", date=PDVP_DAY, period=1, minutes=60, min_mw=20, max_mw=60)
    for session, energy in ((1, 35), (2, -50), (4, -100)):
        clear("later", [energy], PDVP_DAY, session=session)


def _curtailment(inputs):
    for unit, zone in (("test_cut", "north"), ("north", "north"), ("south", "south"), ("raised", "north")):
        inputs.unit(unit, testing=str(unit == "test_cut").lower())
        inputs.add("curtailment_factors", zone=zone, unit=unit, factor=1)
        inputs.programmes(unit, CUT_DAY, PDBF=[100, 100])
    inputs.add("limits", unit="south", date=CUT_DAY, period=1, minutes=60, max_mw=100)
    inputs.redispatch("test_cut", CUT_DAY, "UPLPVPV", [-30, -30])
    inputs.redispatch("north", CUT_DAY, "UPLPVPV", [-80, -100])
    inputs.redispatch("raised", CUT_DAY, "UPOPVPV", [110, 130])


def _testing(inputs):
    day = TESTING_DAY
    for unit in ("test_used", "test_forecast", "test_market"):
        inputs.unit(unit, testing="true")
    inputs.unit("test_zoned", testing="true", zone="T")
    inputs.unit("test_passed", testing="true", valid_to=CUT_DAY)
    inputs.unit("test_passed", testing="false", valid_from=day)
    inputs.tertiary("test_passed", day, 1, 40)
    inputs.tertiary("test_used", day, 1, 40)
    inputs.tertiary("test_used", day, 2, 40, "mer")
    inputs.series("other_energy", day, [-2], 15, 3, unit="test_used", kind="secondary")
    inputs.redispatch("test_used", day, "ECOMI", [6])

    # The fourth hour starts at 01:00 UTC, and so on.
    forecasts = [(1, 100, 0), (2, 100, 0), (4, 100, 0), (4, 160, 1), (5, 100, 0), (5, 160, 3)]
    for period, mwh, sent_hour in forecasts:
        sent = f"{day} {sent_hour:02}:00:00" if sent_hour else f"{CUT_DAY} 08:00:00"
        inputs.add(
            "testing_forecasts",
            unit="test_forecast",
            date=day,
            period=period,
            minutes=60,
            forecast_mwh=mwh,
            submitted_at=sent,
        )
    inputs.series("meters", day, [130, "69.999", None, 160, 160], unit="test_forecast")
    inputs.programmes("test_market", day, P48=[200, 200])
    inputs.series("meters", day, [171, 160], unit="test_market")
