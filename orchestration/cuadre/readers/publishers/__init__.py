"""Readers of the files that OMIE, Red Eléctrica and ENTSO-E publish. Each is recognised by its content."""

from cuadre.readers.model import PublisherFormat
from cuadre.readers.publishers.entsoe_prices import A44
from cuadre.readers.publishers.i90 import I90_CSV, I90_WORKBOOK
from cuadre.readers.publishers.iec_activations import ACTIVATIONS
from cuadre.readers.publishers.iec_bids import RESERVE_BIDS
from cuadre.readers.publishers.omie_prices import MARGINALPDBC, MARGINALPIBC, PORTUGUESE_PRICES
from cuadre.readers.publishers.omie_programmes import OMIE_PROGRAMMES
from cuadre.readers.publishers.omie_report import INT_PBC
from cuadre.readers.publishers.ree_indicators import INDICATOR_CSV, INDICATOR_JSON
from cuadre.readers.publishers.ree_p48 import P48
from cuadre.readers.publishers.ree_statement import REGANECU
from cuadre.readers.publishers.ree_units import UNITS_CSV, UNITS_JSON

FORMATS: tuple[PublisherFormat, ...] = (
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
    REGANECU,
    A44,
    RESERVE_BIDS,
    ACTIVATIONS,
)
