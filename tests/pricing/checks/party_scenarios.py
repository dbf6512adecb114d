"""One party's files: each duty kept, broken, and lawful but short of an input.

Every figure is of the first hour of its day. `test_party_checks` has the answers.
"""

from tests.pricing.checks.scenario import OPERATION_KINDS, october

DAY, UNLIMITED_DAY, ZONE_DAY = october(1), october(2), october(3)


def add_to(inputs):
    for add in (_chains, _trades, _obliged, _stated_limits, _bilaterals, _testing, _responses):
        add(inputs)


def _limit(inputs, unit, **bounds):
    inputs.add("limits", unit=unit, date=DAY, period=1, minutes=60, **({"process": "day_ahead"} | bounds))


def _nothing_else(inputs, unit, but=()):
    """A row of zero for each kind of energy shows that the unit had none."""
    for kind in set(OPERATION_KINDS) - set(but):
        if kind == "real_time":
            inputs.redispatch(unit, DAY, "UPOTROR", [0], first=24)
        elif kind == "tertiary":
            inputs.tertiary(unit, DAY, 96, 0)
        else:
            inputs.series("other_energy", DAY, [0], first=24, unit=unit, kind=kind)


def _chains(inputs):
    # The tolerance is 1 MWh.
    for unit, pdvp in (("pdvp_kept", 81), ("pdvp_broken", "81.001")):
        inputs.programmes(unit, DAY, PDBF=[100], PDVP=[pdvp])
        inputs.redispatch(unit, DAY, "ECO", [-20])
    inputs.programmes("pdvp_no_redispatches", DAY, PDBF=[100], PDVP=[80])
    inputs.programmes("pdvp_no_pdbf", DAY, PDVP=[80])
    inputs.redispatch("pdvp_no_pdbf", DAY, "ECO", [-20])
    for unit, but in (("p48_broken", ()), ("p48_no_rr", ("rr",))):
        inputs.programmes(unit, DAY, PHFC=[100], P48=[90])
        _nothing_else(inputs, unit, but)

    for unit in ("generic_sells", "generic_absent"):
        inputs.unit(unit, "generic", "TRADER")
    inputs.programmes("generic_sells", DAY, PDBF=[50])
    for unit, pdbf in (("retailer_buys", -30), ("retailer_sells", 30)):
        inputs.unit(unit, "demand")
        inputs.programmes(unit, DAY, PDBF=[pdbf])


def _trades(inputs):
    def trade(offer_unit, session, cleared_mwh, **nominated):
        keys = {"session": session, "column": "cleared_mwh", "offer_unit": offer_unit}
        inputs.series("cleared_energy", DAY, [cleared_mwh], **keys)
        for unit, mwh in nominated.items():
            inputs.series("nominations", DAY, [mwh], column="nominated_mwh", unit=unit, session=session)

    for offer_unit, units in (("pair", ("phfc_kept", "phfc_broken")), ("half", ("half_a", "half_b"))):
        for unit in units:
            inputs.unit(unit, max_mw=100)
            inputs.add("offer_units", offer_unit=offer_unit, unit=unit)
    # 50 + 10 - 5 is 55, and 50 + 40 is not 50.
    trade("pair", 1, 50, phfc_kept=10, phfc_broken=40)
    trade("pair", 2, -5, phfc_kept=-5)
    inputs.programmes("phfc_kept", DAY, PDVP=[50], PHFC=[55])
    inputs.programmes("phfc_broken", DAY, PDVP=[50], PHFC=[50])
    trade("phfc_alone", 1, 20)
    inputs.programmes("phfc_alone", DAY, PDVP=[50], PHFC=[60])
    # The nomination of half_b, 10, is not in the files.
    trade("half", 1, 50, half_a=40)
    inputs.programmes("half_b", DAY, PDVP=[50], PHFC=[60])


def _obliged(inputs):
    """Each is raised from 50 to 200 MWh in phase 1, which sets its minimum."""

    def raised(unit, **programmes):
        inputs.unit(unit)
        inputs.redispatch(unit, DAY, "UPOPVPV", [150])
        inputs.programmes(unit, DAY, **({"PDBF": [50], "PDVP": [200]} | programmes))

    raised("obliged_kept", PHFC=[200], P48=[200])
    raised("obliged_bought_back", PHFC=[120])
    raised("obliged_no_phfc")
    raised("obliged_no_pdbf", PDBF=[], PHFC=[160])
    raised("obliged_below_its_energy", PDBF=[], PHFC=[140])
    raised("obliged_relaxed", PHFC=[120], P48=[120])
    _limit(inputs, "obliged_relaxed", process="real_time", min_mw=120)
    raised("obliged_lifted", PHFC=[0], P48=[0])
    _limit(inputs, "obliged_lifted", process="real_time")
    raised("obliged_cut_in_real_time", PHFC=[200], P48=[170])
    inputs.redispatch("obliged_cut_in_real_time", DAY, "UPLTROR", [-30])
    raised("obliged_reported_outage", PHFC=[200], P48=[0])
    inputs.redispatch("obliged_reported_outage", DAY, "INDIS", [-200])
    raised("obliged_unexplained", PHFC=[200], P48=[0])
    # With 80 MW left for the second half of the hour, it could give 100 + 40 MWh.
    for unit, phfc in (("obliged_half_out", 140), ("obliged_beyond_outage", 130)):
        raised(unit, PHFC=[phfc])
        outage = {"from_time": "2024-09-30 22:30:00", "to_time": "2024-10-01 06:00:00", "available_mw": 80}
        inputs.add("unavailability", unit=unit, **outage)

    inputs.unit("cut_sold_again")
    inputs.redispatch("cut_sold_again", DAY, "UPLPVPV", [-40])
    inputs.programmes("cut_sold_again", DAY, PDBF=[100], PDVP=[60], PHFC=[75])


def _stated_limits(inputs):
    for unit, phfc, real_time_mw in (
        ("relaxed", 150, 150),
        ("beyond_relaxed", 160, 150),
        ("tightened", 100, 50),
    ):
        inputs.programmes(unit, DAY, PDVP=[100], PHFC=[phfc], P48=[real_time_mw])
        _limit(inputs, unit, max_mw=100)
        _limit(inputs, unit, max_mw=real_time_mw, process="real_time")
    _limit(inputs, "in_no_programme", min_mw=150)
    for unit, testing in (("limited_in_testing", "true"), ("limited", "false"), ("limited_unknown", "")):
        inputs.unit(unit, testing=testing)
        inputs.programmes(unit, DAY, PDBF=[200], PDVP=[200], PHFC=[200])
        _limit(inputs, unit, max_mw=120)


def _bilaterals(inputs):
    def nominate(contract, party, unit, mwh, programmed_mwh):
        keys = {"contract": contract, "nominated_by": party, "unit": unit, "programmed_mwh": programmed_mwh}
        inputs.series("bilateral_nominations", DAY, [mwh], column="nominated_mwh", **keys)

    for contract, first, second in (("by_unit", 60, 40), ("repeated", 100, 100)):
        nominate(contract, "SELLER", "G1", 60, first)
        nominate(contract, "SELLER", "G2", 40, second)
        nominate(contract, "BUYER", "D1", 100, 100)
    nominate("by_unit", "SELLER", "", 100, 100)
    nominate("lone_lower", "SELLER", "G1", 60, 50)
    nominate("lone_higher", "SELLER", "G1", 60, 70)
    nominate("withdrawn", "SELLER", "retailer_sells", 60, 0)
    nominate("withdrawn", "BUYER", "retailer_buys", 60, 0)


def _testing(inputs):
    def cut(name, day=DAY, phfc=150):
        """A unit in testing loses 50 MWh in real time, in a zone that it shares with one other unit."""
        for unit in (name, f"{name}_other"):
            inputs.unit(unit, testing=str(unit == name).lower())
            inputs.add("curtailment_factors", zone=name, unit=unit, factor=1)
        inputs.redispatch(name, day, "UPLMER", [-50])
        inputs.programmes(f"{name}_other", day, PHFC=[phfc])

    for name, min_mw in (("cut_last", 150), ("cut_first", 130)):
        cut(name)
        _limit(inputs, f"{name}_other", min_mw=min_mw)
    cut("cut_no_limits", UNLIMITED_DAY)
    cut("cut_no_programme", phfc=None)
    for unit in ("cut_no_zone", "unforecast"):
        inputs.unit(unit, testing="true")
    inputs.redispatch("cut_no_zone", DAY, "UPLMER", [-50])
    inputs.series("meters", DAY, [120], unit="unforecast")


def _responses(inputs):
    """Each unit has a PHFC of 100 MW and is sent 40 MW more. There is a sample every minute."""

    def direct(unit, powers, per_quarter=15, **attributes):
        """It starts at 00:05, so it is due at 00:20."""
        inputs.unit(unit, **attributes)
        inputs.programmes(unit, DAY, PHFC=[100])
        inputs.tertiary(unit, DAY, 1, 40, "direct", start_minute=5)
        inputs.sampled(unit, DAY, powers, per_quarter)

    direct("direct_on_the_minute", [100] * 20 + [140] * 10)
    direct("direct_late", [100] * 24 + [140] * 6)
    direct("direct_still", [100] * 30)
    direct("direct_half_way", [100] * 10 + [120] * 20)
    direct("direct_half_way_told", [100] * 10 + [120] * 20)
    _nothing_else(inputs, "direct_half_way_told")
    # Samples at 00:20 and 00:25 leave open that it got there just after the first.
    direct("direct_sparse", [100] * 5 + [140], per_quarter=3)
    direct("direct_no_telemetry", [])
    direct("direct_in_zone", [100] * 30, zone="Z")

    # Sent 40 MW less for 00:15.
    for unit, powers in (("down_in_time", [100] * 14 + [61] * 16), ("down_late", [100] * 21 + [60] * 9)):
        inputs.unit(unit)
        inputs.programmes(unit, DAY, 15, P48=[25, 15])
        inputs.tertiary(unit, DAY, 2, 40, direction="down")
        inputs.sampled(unit, DAY, powers)

    # These stay where they were, on a day on which a zone that has no unit in the files regulates.
    inputs.series("other_energy", ZONE_DAY, [-10], 15, unit="UNPLACED", kind="secondary")
    inputs.unit("maybe_in_zone")
    for unit in ("maybe_in_zone", "unlisted"):
        inputs.programmes(unit, ZONE_DAY, 15, P48=[35])
        inputs.tertiary(unit, ZONE_DAY, 1, 40)
        inputs.sampled(unit, ZONE_DAY, [100] * 15)
