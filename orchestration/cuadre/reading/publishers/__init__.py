"""Reads the files that OMIE, Red Eléctrica and ENTSO-E publish. Each is recognised by its content."""

from cuadre.reading.publishers.common.failed_downloads import FAILED_DOWNLOADS
from cuadre.reading.publishers.common.file_log import PublisherFormat
from cuadre.reading.publishers.entsoe.iec_activations import ACTIVATIONS
from cuadre.reading.publishers.entsoe.iec_bids import RESERVE_BIDS
from cuadre.reading.publishers.entsoe.prices import A44, A85
from cuadre.reading.publishers.joining import joined, tables_joined
from cuadre.reading.publishers.omie.prices import MARGINALPDBC, MARGINALPIBC, PORTUGUESE_PRICES
from cuadre.reading.publishers.omie.programmes import OMIE_PROGRAMMES
from cuadre.reading.publishers.omie.report import INT_PBC
from cuadre.reading.publishers.ree.i90 import I90_CSV, I90_WORKBOOK
from cuadre.reading.publishers.ree.indicators import INDICATOR_CSV, INDICATOR_JSON
from cuadre.reading.publishers.ree.p48 import P48
from cuadre.reading.publishers.ree.settlement.formats import SETTLEMENT_FILES
from cuadre.reading.publishers.ree.settlement.names import unopened_members
from cuadre.reading.publishers.ree.units import UNITS_CSV, UNITS_JSON

__all__ = ["FORMATS", "joined", "tables_joined", "unopened_members"]

FORMATS: tuple[PublisherFormat, ...] = (
    *FAILED_DOWNLOADS,
    MARGINALPDBC,
    MARGINALPIBC,
    PORTUGUESE_PRICES,
    INT_PBC,
    *OMIE_PROGRAMMES,
    P48,
    UNITS_CSV,
    UNITS_JSON,
    INDICATOR_CSV,
    INDICATOR_JSON,
    I90_CSV,
    I90_WORKBOOK,
    *SETTLEMENT_FILES,
    A44,
    A85,
    RESERVE_BIDS,
    ACTIVATIONS,
)
