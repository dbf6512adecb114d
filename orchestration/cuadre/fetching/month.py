"""Fetches one month from both publishers."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from cuadre.core.periods import Month
from cuadre.fetching.client import KEY_VARIABLE, Client, PublisherError, RequestPolicy
from cuadre.fetching.esios import Esios
from cuadre.fetching.folder import Folder
from cuadre.fetching.omie import Omie
from cuadre.fetching.outcome import Outcome
from cuadre.messages import Message


@dataclass(frozen=True)
class FetchOptions:
    """`run` names the `liquicomun` to get, in place of the latest."""

    month: Month
    omie_address: str
    esios_address: str
    key: str = field(default="", repr=False)
    run: str | None = None
    intraday: bool = False
    i90: bool = True


def fetch_month(options: FetchOptions, path: Path, policy: RequestPolicy, today: date) -> Outcome:
    omie = Client("OMIE", options.omie_address, policy)
    esios = Client("eSIOS", options.esios_address, policy, options.key)
    folder, outcome = Folder(path), Outcome()
    with _session(omie, outcome):
        Omie(omie, folder, outcome, today).fetch(options.month, options.intraday)
    with _session(esios, outcome):
        if options.key:
            Esios(esios, folder, outcome, today).fetch(options.month, options.run, options.i90)
        else:
            message = Message(
                "REE's files were not asked for. To get liquicomun, the indicators and the I90 report, put "
                "your eSIOS key in the environment variable {key_variable}.",
                key_variable=KEY_VARIABLE,
            )
            outcome.notes.append(message)
    return outcome


@contextmanager
def _session(client: Client, outcome: Outcome) -> Iterator[None]:
    """One publisher's trouble does not keep the other from being asked."""
    with closing(client):
        try:
            yield
        except PublisherError as error:
            outcome.failures.append(error.message)
