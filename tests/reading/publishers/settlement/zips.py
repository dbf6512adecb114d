"""Writes REE's two settlement zips. Every code and figure in them is invented."""

import io
import zipfile
from datetime import date

from cuadre.core.periods import Month, periods_in_day
from tests.reading.publishers.support import omie_file

PARTY_EIC = "18X0000000000001"
MONTH = Month(2025, 10)
DAY = date(2025, 10, 2)
WRITTEN_DAY = "02/10/2025"
ISSUED = (2025, 11, 11, 10, 44, 2)
ALWAYS = ("01/06/2006", "01/01/4000")


def member(kind, rows, run="C2", day=None, month=MONTH, party="", issued=ISSUED):
    """The name and the text of one file. With `day` it is a daily one."""
    span = f"{day:%Y%m%d}" if day else f"{month.first_day:%Y%m%d}_{month.last_day:%Y%m%d}"
    return {f"{run}_{kind}_{span}{party and '_'}{party}": omie_file(kind, [issued, *rows])}


def party_member(kind, rows, **options):
    return member(kind, rows, party=PARTY_EIC, **options)


def quarters(value, day=DAY):
    return [(f"{day:%d/%m/%Y}", n // 4 + 1, n % 4 + 1, value) for n in range(periods_in_day(day, 15))]


def matrix_row(values, day=DAY):
    return (f"{'LMXJVSD'[day.weekday()]} {day:%d}", *values, *[""] * (25 - len(values)))


def entry(amount, segment="DSV", unit="UPDSV1", when=WRITTEN_DAY, hour=3, **fields):
    """`signs` are those of the amount and of the energy."""
    given = {
        "energy": "2.5",
        "price": "10.5",
        "signs": (1, 1),
        "code": "E",
        "last": 0,
        "holder": "HOLDER",
    } | fields
    figures = (when, hour, unit, given["energy"], "", given["price"], "", amount, "", "")
    codes = (given["holder"], "M", "P", given["code"], "V", 1, 0, given["last"])
    return (*figures, segment, 2, "18W0000000000001", "ACCOUNT", *given["signs"], *codes)


def quarter_entry(amount, clock="00:15", **fields):
    return entry(amount, when=f"{WRITTEN_DAY} {clock}:00", hour="", **fields)


def total(segment, net, record_type="SEGMENTO"):
    return (record_type, "ACCOUNT", "", "", 0, 0, 0, "", "", net, 0, 0, "", PARTY_EIC, segment)


def link(unit, code, span=ALWAYS, share="100.00"):
    return ("18W0000000000001", unit, PARTY_EIC, code, *span, share)


def registered(unit, offer_type, description):
    return (
        unit,
        offer_type,
        description,
        "Acme, S.A.",
        "18W0000000000001",
        PARTY_EIC,
        1,
        "ACMEH",
        "PENINSULA",
    )


def zip_bytes(*members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in (item for files in members for item in files.items()):
            stored = content.encode("latin-1") if isinstance(content, str) else content
            archive.writestr(zipfile.ZipInfo(name), stored)
    return stream.getvalue()


def write_zip(path, *members):
    path.write_bytes(zip_bytes(*members))
    return path
