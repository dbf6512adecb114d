"""What is fetched for a month, and what is kept of it."""

from datetime import date
from functools import partial
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from cuadre.cli import cuadre
from cuadre.core.periods import Month
from cuadre.fetching.client import RequestPolicy
from cuadre.fetching.month import FetchOptions, fetch_month
from tests.fetching.publishers import (
    FIREWALL,
    KEY,
    Reply,
    day_ahead,
    esios,
    liquicomun,
    omie_with,
    serving,
    store,
)
from tests.language.support import in_spanish
from tests.reading.publishers.settlement.zips import zip_bytes
from tests.reading.publishers.support import indicator, load, marginal

MONTH = Month(2026, 2)
DAYS = [*MONTH.shifted(-1).days, *MONTH.days]
PRICES = {f"marginalpdbc_{day:%Y%m%d}.1": day_ahead(day) for day in DAYS}
NOTHING = Reply(status=404)


def fetch(
    folder,
    omie=lambda request: NOTHING,
    ree=lambda request: NOTHING,
    today=date(2026, 1, 2),
    month=MONTH,
    **options,
):
    """By default only the first three days of January have prices yet."""
    with serving(omie) as (omie_address, omie_requests), serving(ree) as (esios_address, esios_requests):
        outcome = fetch_month(
            FetchOptions(month, omie_address, esios_address, **options), folder, RequestPolicy(0, 1), today
        )
    files = sorted(path.name for path in folder.rglob("*") if path.is_file())
    return SimpleNamespace(outcome=outcome, omie=omie_requests, esios=esios_requests, files=files)


def answering(replies):
    return lambda request: replies.get(request.path, NOTHING)


@pytest.fixture(scope="module")
def whole_month(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fetched")
    corrected = {
        "marginalpdbc_20260205.2": day_ahead(DAYS[35], 7),
        "marginalpdbc_20260206.3": day_ahead(DAYS[36], 8),
    }
    files = {name: content for name, content in PRICES.items() if "0206" not in name} | corrected
    with serving(store) as (store_address, store_requests):
        ree = partial(esios, store_address=store_address, i90_until=date(2026, 2, 2))
        first, second = (fetch(folder, omie_with(files), ree, date(2026, 5, 4), key=KEY) for _ in range(2))
    return SimpleNamespace(folder=folder, first=first, second=second, store=store_requests)


def test_a_month_comes_as_the_publishers_own_files_and_loads(whole_month, tmp_path):
    first = whole_month.first
    assert first.outcome.failures == []
    assert dict(first.outcome.downloaded) == {
        "OMIE's day-ahead prices": 59,
        "REE's liquicomun, run C2": 1,
        "REE's price indicators": 10,
        "REE's I90 report": 3,
    }
    assert (whole_month.folder / "esios/C2_liquicomun_202602.zip").read_bytes() == liquicomun("C2", MONTH)
    result = load(tmp_path, "2026-02", whole_month.folder)
    prices = dict(result.rows("prices", "date", "price_eur_mwh"))
    assert (len(prices), prices[date(2026, 2, 5)], prices[date(2026, 2, 6)]) == (59, "7.00", "8.00")
    assert ("imbalance", "up", 1, "5.00") in result.rows(
        "balancing_prices", "product", "direction", "period", "price"
    )


def test_it_says_what_is_not_published_and_stops_asking_for_it(whole_month):
    first = whole_month.first
    assert list(first.outcome.unpublished_lines()) == ["REE's I90 report: 2026-02-03 to 2026-02-28"]
    assert sum(request.path == "/archives/34/download" for request in first.esios) == 6


def test_what_is_not_published_is_said_in_spanish_too(whole_month):
    lines = map(in_spanish, whole_month.first.outcome.unpublished_lines())
    assert "informe I90 de REE: 03/02/2026 a 28/02/2026" in lines


def test_esios_is_asked_for_whole_madrid_days(whole_month):
    (request,) = (request for request in whole_month.first.esios if request.path == "/indicators/686")
    assert request.query == {
        "start_date": "2026-02-01T00:00:00+01:00",
        "end_date": "2026-02-28T23:59:59+01:00",
        "locale": "es",
    }


def test_the_key_goes_to_esios_alone_and_into_no_file(whole_month):
    assert whole_month.store
    assert KEY not in str([whole_month.store, whole_month.first.omie, whole_month.first.outcome])
    assert not any(KEY.encode() in path.read_bytes() for path in whole_month.folder.rglob("*.*"))


def test_a_second_call_asks_only_for_later_runs_and_what_was_missing(whole_month):
    second = whole_month.second
    assert (second.omie, second.outcome.downloaded.total(), second.files) == ([], 0, whole_month.first.files)
    assert {request.path.split("/")[2] for request in second.esios} == {
        "14",
        "13",
        "12",
        "11",
        "6",
        "10",
        "5",
        "9",
        "4",
        "34",
    }


def test_days_to_come_are_not_asked_for(tmp_path):
    result = fetch(tmp_path, omie_with(PRICES))
    assert (len(result.files), result.esios) == (3, [])
    assert list(result.outcome.unpublished_lines()) == ["OMIE's day-ahead prices: 2026-01-04 to 2026-02-28"]
    assert "ESIOS_API_KEY" in result.outcome.notes[0]


def test_a_past_year_comes_as_one_zip(tmp_path):
    month = Month(2022, 3)
    days = [*month.shifted(-1).days, *month.days]
    year = zip_bytes({f"marginalpdbc_{day:%Y%m%d}.1": day_ahead(day) for day in days})
    result = fetch(tmp_path, omie_with({"marginalpdbc_2022.zip": year}), month=month)
    assert (result.files, len(result.omie)) == (["marginalpdbc_2022.zip"], 1)


def test_intraday_prices_come_by_session(tmp_path):
    session = {"marginalpibc_2026020102.1": marginal(DAYS[31], [1] * 96, "MARGINALPIBC").encode()}
    assert fetch(tmp_path, omie_with(session), today=date(2026, 1, 31), intraday=True).files == list(session)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (FIREWALL, "sent a web page"),
        (day_ahead(DAYS[1])[:-9], "cut short"),
        (day_ahead(DAYS[5]), "prices of 2026-01-06"),
    ],
    ids=["web page", "cut", "another day"],
)
def test_a_file_that_is_not_the_days_prices_is_not_kept(tmp_path, content, words):
    result = fetch(tmp_path, omie_with(PRICES | {"marginalpdbc_20260102.1": content}))
    assert result.files == ["marginalpdbc_20260101.1", "marginalpdbc_20260103.1"]
    (failure,) = result.outcome.failures
    assert words in failure


def test_a_failed_download_in_the_folder_is_replaced(tmp_path):
    (tmp_path / "marginalpdbc_20260101.1").write_bytes(FIREWALL)
    fetch(tmp_path, omie_with(PRICES))
    assert (tmp_path / "marginalpdbc_20260101.1").read_bytes() == PRICES["marginalpdbc_20260101.1"]


def test_a_firewall_page_under_status_200_stops_all_asking(tmp_path):
    result = fetch(tmp_path, *[lambda request: Reply(FIREWALL)] * 2, today=date(2026, 5, 4), key=KEY)
    assert (result.files, len(result.esios)) == ([], 1)
    assert len(result.omie) < 10
    assert "Wait half an hour" in result.outcome.failures[-1]


@pytest.mark.parametrize(
    ("failure", "words"),
    [
        (Reply(liquicomun("C3", MONTH)[:-30]), "not a whole zip"),
        (Reply(status=500), "status 500"),
        (Reply(status=403), "status 403"),
        (Reply(status=302, headers={"Location": "/archives/9/download"}), "redirects without end"),
    ],
    ids=["damaged", "broken", "refused", "unreachable"],
)
def test_one_archives_failure_is_reported_and_does_not_stop_the_rest(tmp_path, failure, words):
    replies = {"/archives/9/download": failure, "/archives/8/download": Reply(liquicomun("C2", MONTH))}
    result = fetch(tmp_path, ree=answering(replies), today=date(2026, 2, 2), key=KEY)
    assert result.files == ["C2_liquicomun_202602.zip"]
    (line,) = result.outcome.failures
    assert line.startswith("C3_liquicomun_202602.zip: ")
    assert words in line
    assert "Run C2 may not be the latest, since the download of C3 failed." in result.outcome.notes
    assert result.esios[-1].path == "/archives/34/download"


def test_a_wrong_key_is_tried_only_three_times(tmp_path):
    result = fetch(tmp_path, ree=lambda request: Reply(status=403), today=date(2026, 2, 2), key=KEY)
    assert len(result.esios) == 3
    assert "Check the key" in result.outcome.failures[-1]


def test_an_indicator_that_ends_in_zeros_is_asked_for_again(tmp_path):
    def ask(last_price):
        reply = Reply(indicator(764, DAYS[-2], [5] * 96 + [last_price] * 96, minutes=15).encode())
        replies = {"/indicators/764": reply}
        return fetch(
            tmp_path, ree=answering(replies), today=date(2026, 3, 2), key=KEY, i90=False, run="C2"
        ).outcome

    assert "REE's indicator 764: 2026-02-28" in ask(0).unpublished_lines()
    assert ask(6).downloaded == {"REE's price indicators": 1}


def test_the_command_reports_and_fails_only_for_a_failure(tmp_path):
    with serving(omie_with(dict(list(PRICES.items())[:2]))) as (address, _):
        arguments = [
            "fetch",
            "2026-02",
            str(tmp_path),
            "--pause",
            "0",
            "--omie-url",
            address,
            "--esios-url",
            address,
        ]
        without_key = CliRunner().invoke(cuadre, arguments)
    assert without_key.exit_code == 0
    assert "OMIE's day-ahead prices: 2026-01-03 to 2026-02-28" in without_key.stdout
    with serving(lambda request: Reply(status=403)) as (address, _):
        addresses = dict.fromkeys(("CUADRE_OMIE_URL", "CUADRE_ESIOS_URL"), address)
        refused = CliRunner().invoke(cuadre, arguments[:5], env=addresses | {"ESIOS_API_KEY": KEY})
    assert refused.exception.exit_code == 1
    assert "Check the key in ESIOS_API_KEY" in str(refused.exception)
    assert KEY not in refused.output + str(refused.exception)
