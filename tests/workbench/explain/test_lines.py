"""An explanation names only the rows that can set the price, and the formula that holds for its own row."""

import pytest

from cuadre.core.rulebook import seed_rows
from cuadre.language import speaking
from cuadre.workbench.explain import as_text, explain_lines
from cuadre.workbench.explain.words import citation, rule_text, term_value
from tests.workbench.support import line, publish_run

LADDER = {"role": "sets the marginal", "input_table": "tertiary_activations", "span": True}
PRICES = {"role": "tertiary price", "input_table": "tertiary_prices", "span": True}
TWO_QUARTERS = {"from_utc": "2024-10-09 22:00:00", "to_utc": "2024-10-09 22:30:00"}
INPUTS = {
    "tertiary_activations": """unit,kind,direction,date,period,power_mw,start_minute,price_eur_mwh
        S1,scheduled,up,2024-10-10,1,40,,95
        D1,direct,up,2024-10-10,1,40,5,80
        S2,scheduled,up,2024-10-10,2,40,,70
        D2,direct,up,2024-10-10,2,40,5,90
        M2,mer,up,2024-10-10,2,40,,999""",
    "tertiary_prices": """kind,direction,date,period,price_eur_mwh
        scheduled,up,2024-10-10,2,70
        direct_q0,up,2024-10-10,2,90
        direct_q1,up,2024-10-10,2,80""",
    "reserve_assignments": """unit,date,period,assigned_mw,price_eur_mw,mer
        AUCTION,2024-10-10,1,10,5,
        MER,2024-10-10,1,10,999,true""",
    "redispatches": "unit,code,date,period,minutes,energy_mwh\nGEN1,UPOPVPB,2024-10-10,1,60,40",
    "units": """unit,kind,participant,brp,zone,valid_to
        OWN,generation,ACME,,Z1,
        SERVED,demand,OTHER,ACME,,
        GONE,generation,ACME,,Z1,2024-10-09
        AWAY,generation,ACME,OTHER,,""",
    "other_energy": "kind,unit,date,period,minutes,energy_mwh\n"
    + "\n".join(f"secondary,{code},2024-10-10,2,15,1" for code in ("OWN", "SERVED", "GONE", "AWAY", "Z1")),
}


def explained(folder, rule, cites, scope="system", columns=None, **terms):
    [text] = [row for row in seed_rows("rule_texts") if row["rule"] == rule]
    stored = {"rule_id": f"2022.{rule}", "start_local": "2024-10-10 00:15:00", "quantity_unit": "MWh"}
    stored["terms"] = [{"name": name, "value": value} for name, value in terms.items()]
    stored |= columns or {}
    lines = [line("a", "700", price="70", period=2, minutes=15, cites=cites, direction="up") | stored]
    results = {
        "rules": [
            {name: text[name] for name in ("branch", "quantity_formula", "formula")}
            | {"rule_id": stored["rule_id"], "readings": "tertiary_groups telemetry"}
        ],
        "readings": [{name: row[name] for name in ("reading_id", "text")} for row in seed_rows("readings")],
        "terms": [],
        "assumptions": [{"text": "A guess.", "input_table": "meters", "remedy": "Add the meter."}],
    }
    run = publish_run(folder, lines, settings={"scope": scope}, results=results, **INPUTS)
    [explanation] = explain_lines(run, ["a"])
    return explanation


@pytest.mark.parametrize(
    ("rule", "cite", "scope", "expected"),
    [
        ("tertiary.scheduled", LADDER, "system", ["S2"]),
        ("tertiary.direct_q0", LADDER, "system", ["D2", "S2"]),
        (
            "tertiary.direct_q1",
            {"role": LADDER["role"], "input_table": LADDER["input_table"]} | TWO_QUARTERS,
            "system",
            ["D1", "S2"],
        ),
        ("tertiary.mer_up", LADDER, "portfolio", []),
        ("reserve.marginal", LADDER | {"input_table": "reserve_assignments"}, "system", ["AUCTION"]),
        ("tertiary.direct_q1_published", PRICES, "portfolio", ["direct_q1"]),
        ("tertiary.mer_up", PRICES, "portfolio", ["scheduled", "direct_q0"]),
    ],
)
def test_only_rows_that_can_set_the_marginal_are_cited(tmp_path, rule, cite, scope, expected):
    rows = explained(tmp_path, rule, [cite], scope).inputs
    assert [row.values.get("unit") or row.values["kind"] for row in rows] == expected


@pytest.mark.parametrize(
    ("group", "expected"), [("Z1", ["OWN", "Z1"]), ("brp:ACME", ["OWN", "SERVED", "Z1"])]
)
def test_a_group_cites_its_members_of_that_day_and_their_zone(tmp_path, group, expected):
    cite = {"role": "other energy", "input_table": "other_energy", "zone": group, "span": True}
    assert [row.values["unit"] for row in explained(tmp_path, "phase_1.pmd", [cite]).inputs] == expected


def test_a_quarter_of_an_hourly_row_says_so(tmp_path):
    cite = {"role": "redispatch", "input_table": "redispatches", "span": True}
    text = as_text(explained(tmp_path, "phase_1.pmd", [cite], row_energy_mwh="40.000", pmd="70.00"), True)
    assert "= this quarter-hour's share of 40.000 = " in text
    assert "hourly_split: " in text


@pytest.mark.parametrize(
    ("terms", "formula"),
    [({"signed_mw": "40.000"}, "signed_mw × 0.25"), ({"energy_mwh": "10.000"}, "energy_mwh")],
)
def test_an_activation_shows_the_formula_of_what_its_row_gives(tmp_path, terms, formula):
    assert explained(tmp_path, "tertiary.scheduled", [], **terms).rule["quantity_formula"] == formula


def test_only_the_readings_that_bore_on_the_line_are_shown_unless_the_run_is_older(tmp_path):
    def readings(stored):
        explanation = explained(tmp_path, "tertiary.shortfall_up", [], columns={"readings": stored})
        return [reading["reading_id"] for reading in explanation.readings]

    assert readings(["tertiary_groups"]) == ["rounding", "tertiary_groups"]
    assert readings([]) == ["rounding"]
    assert readings(None) == ["rounding", "tertiary_groups", "telemetry"]


def test_an_assumption_names_the_table_that_would_settle_it(tmp_path):
    text = as_text(explained(tmp_path, "phase_1.pmd", [], columns={"assumptions": ["A guess."]}))
    assert "Assumes   A guess. Add the meter. (Input table: meters.)" in text


def test_in_spanish_a_decimal_comma_is_not_taken_for_the_comma_between_arguments(tmp_path):
    terms = {"redispatched_mwh": "40.000", "measure_mwh": "25.000", "pdvp_mwh": "40.000"}
    terms |= {"mean_price": "91.50", "pmd": "-8.50"}
    columns = {"quantity": "-15", "price": "100", "amount_eur": "-1500"}
    explanation = explained(tmp_path, "phase_1.shortfall_up", [], columns=columns, **terms)
    with speaking("es"):
        text = as_text(explanation)
    assert "max(−40,000; min(0; 25,000 − 40,000)) = -15,000 MWh" in text
    assert "91,50 − (-8,50) = 100,00 EUR/MWh" in text
    assert "-15,000 × 100,00 = -1500,00 EUR, a pagar por GEN1" in text
    assert "10/10/2024 00:15–00:30" in text
    assert "max(−40.000, min(0, 25.000 − 40.000)) = -15.000 MWh" in as_text(explanation)


def test_a_share_of_an_hour_and_a_literal_number_are_spanish_too(tmp_path):
    cite = {"role": "redispatch", "input_table": "redispatches", "span": True}
    share = explained(tmp_path, "phase_1.offer_up", [cite], row_energy_mwh="40.000")
    power = explained(tmp_path, "tertiary.scheduled", [], signed_mw="40.000")
    with speaking("es"):
        assert "la parte de la fracción cuartohoraria de 40,000 que cabe" in as_text(share)
        assert "signed_mw × 0,25 = 40,000 × 0,25 = 10,000 MWh" in as_text(power)


def test_a_run_without_the_spanish_takes_todays_only_if_the_english_is_the_same():
    today = seed_rows("rule_texts")[0]
    with speaking("es"):
        assert rule_text(today | {"branch_es": "Lo guardado"}, "branch") == "Lo guardado"
        assert rule_text({"branch": today["branch"]}, "branch") == today["branch_es"]
        assert (
            rule_text({"branch": "An earlier wording", "branch_es": None}, "branch") == "An earlier wording"
        )


@pytest.mark.parametrize(
    ("say", "english", "spanish"),
    [
        (citation, "P.O. 3.2 of 2013, Annex I.1 and §4.2", "P.O. 3.2 de 2013, Anexo I.1 y §4.2"),
        (citation, "P.O. 14.4 §8 (§12 in the text of 2015)", "P.O. 14.4 §8 (§12 en el texto de 2015)"),
        (
            term_value,
            "A: cold start at 07:00 UTC, made hot; B: hot start at 08:00 UTC, not made",
            "A: arranque en frío a las 07:00 UTC, realizado en caliente; "
            "B: arranque en caliente a las 08:00 UTC, no realizado",
        ),
    ],
)
def test_citations_and_lists_of_starts(say, english, spanish):
    assert say(english) == english
    with speaking("es"):
        assert say(english) == spanish


def test_lines_keep_the_order_given_and_their_own_rows_when_some_have_none(tmp_path):
    cite = {"role": "activation", "input_table": "tertiary_activations", "span": True}
    lines = [
        line(name, "1", period=period, minutes=15, cites=[cite], rule_id="2022.any")
        for name, period in [("first", 1), ("second", 2), ("bare", 9)]
    ]
    rules = [{"rule_id": "2022.any", "quantity_formula": "energy_mwh"}]
    results = {"rules": rules, "readings": [{"reading_id": "rounding"}], "terms": [], "assumptions": []}
    run = publish_run(tmp_path, lines, results=results, **INPUTS)
    found = [
        (each.line["line_id"], sorted(row.values["unit"] for row in each.inputs))
        for each in explain_lines(run, ["bare", "second", "bare", "first"])
    ]
    assert found == [("bare", []), ("second", ["D2", "M2", "S2"]), ("bare", []), ("first", ["D1", "S1"])]


def test_a_value_that_was_worded_in_one_language_is_worded_again_in_the_other():
    for language, expected in [("en", "1.50"), ("es", "1,50"), ("en", "1.50")]:
        with speaking(language):
            assert term_value("1.50") == expected
