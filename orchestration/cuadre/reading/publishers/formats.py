"""Lists the publishers' formats: the name of each, how it is recognised, and its reader."""

from cuadre.messages import Message
from cuadre.reading.publishers.common import failed_downloads
from cuadre.reading.publishers.common.documents import root_name
from cuadre.reading.publishers.common.file_log import PublisherFormat, Reader, Recogniser
from cuadre.reading.publishers.common.text import first_cell
from cuadre.reading.publishers.entsoe import iec_activations, iec_bids
from cuadre.reading.publishers.entsoe import prices as entsoe
from cuadre.reading.publishers.omie import prices as omie
from cuadre.reading.publishers.omie import programmes, report
from cuadre.reading.publishers.ree import indicators, p48, units
from cuadre.reading.publishers.ree.i90 import files as i90
from cuadre.reading.publishers.ree.settlement.formats import SETTLEMENT_FILES


def _titled(*titles: str) -> Recogniser:
    return lambda source: first_cell(source) in titles


def _xml(*roots: str) -> Recogniser:
    return lambda source: root_name(source).lower() in map(str.lower, roots)


# A run stores these names in English. Those with words are messages, so that the catalog has them.
_FAILED, _PORTUGAL = Message("failed download"), Message("OMIE prices for Portugal")
_FORMATS: tuple[tuple[str, Recogniser, Reader], ...] = (
    (_FAILED, failed_downloads.is_error_page, failed_downloads.refuse_page),
    (_FAILED, _xml("Acknowledgement_MarketDocument"), failed_downloads.refuse_acknowledgement),
    ("OMIE marginalpdbc", _titled("marginalpdbc"), omie.read_day_ahead),
    ("OMIE marginalpibc", _titled("marginalpibc"), omie.read_intraday),
    (_PORTUGAL, _titled("marginalpdbcpt", "marginalpibcpt"), omie.refuse_portuguese),
    ("OMIE INT_PBC", _titled(*report.TITLES), report.read_report),
    *((f"OMIE {kind}", _titled(kind), programmes.read_programme) for kind in programmes.PROGRAMMES),
    ("REE p48cierre", _xml("p48cierre", "p48"), p48.read_p48),
    (Message("REE unit list (CSV)"), units.is_csv, units.read_csv),
    (Message("REE unit list (JSON)"), units.is_json, units.read_json),
    (Message("REE indicator (CSV)"), indicators.is_csv, indicators.read_csv),
    (Message("REE indicator (JSON)"), indicators.is_json, indicators.read_json),
    ("REE I90DIA (CSV)", i90.is_csv, i90.read_csv),
    (Message("REE I90DIA (workbook)"), i90.is_workbook, i90.read_workbook),
    *SETTLEMENT_FILES,
    ("ENTSO-E A44", _xml("Publication_MarketDocument"), entsoe.read_day_ahead),
    ("ENTSO-E A85", _xml("Balancing_MarketDocument"), entsoe.read_imbalance),
    (Message("IEC 62325 reserve bids"), _xml("ReserveBid_MarketDocument"), iec_bids.read_bids),
    (Message("IEC 62325 activations"), _xml("Activation_MarketDocument"), iec_activations.read_activations),
)
FORMATS = tuple(PublisherFormat(*known) for known in _FORMATS)
