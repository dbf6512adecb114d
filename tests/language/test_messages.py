import pickle
from datetime import date, datetime
from decimal import Decimal

import pytest
from pydantic import TypeAdapter

from cuadre import language
from cuadre.errors import Fault, InputError
from cuadre.findings import Finding, findings_frame
from cuadre.messages import Message, joined, plural, verbatim
from cuadre.stored_texts import stored_message
from tests.language.support import english_in, in_spanish

FIGURES = Message(
    "{energy:,} MWh; {day}; {time:%Y-%m-%d %H:%M}; {code}",
    energy=Decimal("-1015.000"),
    day=date(2025, 11, 3),
    time=datetime(2025, 11, 3, 9, 15),
    code="1,234.5 {row}",
)
NESTED = joined(": ", [Message("row {row}", row=1200), FIGURES]) + ". "
NESTED += plural("{count:,} gap", "{count:,} gaps", count=1200)
SPANISH = "fila 1200: -1.015,000 MWh; 03/11/2025; 03/11/2025 09:15; 1,234.5 {row}. 1.200 huecos"


def test_a_message_is_its_english_in_any_language():
    with language.speaking("es"):
        assert (
            NESTED + "" == "row 1200: -1,015.000 MWh; 2025-11-03; 2025-11-03 09:15; 1,234.5 {row}. 1,200 gaps"
        )


def test_numbers_and_dates_follow_the_language_and_a_users_text_does_not():
    assert in_spanish(NESTED) == SPANISH
    assert in_spanish(verbatim("up")) == "up"


def test_a_finding_is_stored_for_either_language():
    finding = Finding("info", "gap", NESTED)
    stored = findings_frame([finding]).select("message", "message_parts").row(0)
    notes = TypeAdapter(Finding)
    assert stored[0] == NESTED
    assert in_spanish(stored_message(*stored)) == SPANISH
    assert in_spanish(notes.validate_json(notes.dump_json(finding)).message) == SPANISH
    assert in_spanish(stored_message("An earlier {release}.", None)) == "An earlier {release}."


def test_a_refusal_from_another_process_is_translated():
    error = pickle.loads(pickle.dumps(InputError([Fault("a.csv", NESTED, 3, "kind", "up")], unlisted=2)))
    assert in_spanish(error.message) == f"a.csv, fila 3, columna kind, valor 'up': {SPANISH}\n... y 2 más"


@pytest.mark.parametrize(
    ("name", "expected"),
    {
        **dict.fromkeys(
            ["es", "ES", "es_MX.UTF-8", "es-419", "ca_ES", "Spanish_Spain", "Basque_Spain"], "es"
        ),
        **dict.fromkeys(["en_GB", "C", "", "Estonian_Estonia", "et_EE"], "en"),
    }.items(),
)
def test_the_language_of_a_locale(name, expected):
    assert language.language_of(name) == expected


def test_a_month_is_named_in_the_language():
    assert language.month_name(date(2025, 11, 1)) == "November 2025"
    with language.speaking("es"):
        assert language.month_name(date(2025, 11, 1)) == "noviembre de 2025"


def test_english_left_in_a_spanish_text_is_seen():
    assert english_in("la fila 3 is vacía\nuse `from ledger` o 'the.csv'") == ["la fila 3 is vacía"]
