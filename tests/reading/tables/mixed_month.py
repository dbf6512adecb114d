"""One synthetic month, and a writer that saves it in a random mix of the forms that people use."""

from dataclasses import dataclass, field
from datetime import UTC, date, timedelta
from decimal import Decimal

from cuadre.core.periods import MADRID, period_start_utc, periods_in_day
from tests.reading.simel_forms import simel_files
from tests.reading.tables.support import merged_workbook

PLAIN_DAY, LONG_DAY = date(2024, 10, 26), date(2024, 10, 27)
# Each of these hours is redispatched upward and delivered exactly, so meters an hour off would be fined.
RAISED_HOURS = [(PLAIN_DAY, 24), (LONG_DAY, 4)]


def _periods(minutes):
    return [
        (day, n, minutes) for day in (PLAIN_DAY, LONG_DAY) for n in range(1, periods_in_day(day, minutes) + 1)
    ]


def _rows(columns, rows):
    names = [*columns.split()[:-1], "date", "period", "minutes", columns.split()[-1]]
    return [dict(zip(names, (*row[:-1], Decimal(row[-1])), strict=True)) for row in rows]


def _output(day, hour):
    return 200 if (day, hour) in RAISED_HOURS else 0


MONTH = {
    "prices": _rows("market price_eur_mwh", [("day_ahead", *at, f"{40 + at[1]}.25") for at in _periods(60)]),
    "balancing_prices": _rows(
        "product direction price",
        [
            ("imbalance", side, *at, base + at[1])
            for side, base in (("up", 10), ("down", 90))
            for at in _periods(60)
        ],
    ),
    "schedules": _rows(
        "programme unit energy_mwh", [("PDVP", "GEN1", *at, _output(*at[:2])) for at in _periods(60)]
    ),
    "meters": _rows(
        "unit energy_mwh",
        [
            (unit, *at, _output(at[0], (at[1] + 3) // 4) // 4 if unit == "GEN1" else f"{at[1] % 7 - 4}.125")
            for unit in ("GEN1", "BAT2")
            for at in _periods(15)
        ],
    ),
    "redispatches": [
        row | {"price_eur_mwh": Decimal("150.50" if row["energy_mwh"] > 0 else "60.00")}
        for row in _rows(
            "unit code energy_mwh",
            [
                *(("GEN1", "UPOPVPV", *at, 60, 200) for at in RAISED_HOURS),
                *(("BAT2", "ECO", LONG_DAY, hour, 60, "-12.345") for hour in (2, 3, 4, 5)),
            ],
        )
    ],
    "statement": _rows(
        "component unit amount_eur",
        [
            ("redispatch", "GEN1", PLAIN_DAY, 24, 60, "30100.00"),
            ("redispatch", "BAT2", LONG_DAY, 5, 60, "-740.70"),
        ],
    ),
}
UNITS = [("BAT2", "storage", "ACME"), ("GEN1", "generation", "ACME")]
POINTS = {"GEN1": "ES9999000000000001AA0F", "BAT2": "ES9999000000000002AA0F"}

_NAMES = {"prices": "precios", "schedules": "programas", "meters": "medidas"}
_NAMES |= {"redispatches": "redespachos", "statement": "liquidación"}
_NAMES |= {"balancing_prices": "precios de balance"}
_HEADERS = {
    "market": "Mercado",
    "programme": "Programa",
    "unit": "UP",
    "code": "Código",
    "component": "Concepto",
    "product": "Producto",
    "direction": "Sentido",
}
# The words by which a figure's header may stand in for a column.
_IN_HEADERS = {
    "Mercado": {"day_ahead": ["mercado diario", "day-ahead"]},
    "Programa": {"PDVP": ["PDVP", "programa PVP"]},
    "Producto": {"imbalance": ["desvío", "imbalance"]},
    "Sentido": {"up": ["a subir", "long"], "down": ["a bajar", "short"]},
}
_IN_AND_OUT = [("Activa entrante", "Activa saliente"), ("AE", "AS"), ("Energy in", "Energy out")]
# For each figure: its header, its setting, and how many of each unit make one of the stored unit.
_FIGURES = {
    "energy_mwh": (
        "Energía",
        "energy_unit",
        {"MWh": 1, "kWh": 1000, "Wh": 10**6, "GWh": "0.001", "kW": 1000, "MW": 1},
    ),
    "price_eur_mwh": ("Precio", "price_unit", {"€/MWh": 1, "c€/kWh": "0.1", "€/kWh": "0.001"}),
    "price": ("Precio", "price_unit", {"€/MWh": 1, "c€/kWh": "0.1"}),
    "amount_eur": ("Importe", "amount_unit", {"€": 1, "k€": "0.001", "miles de euros": "0.001"}),
}
_SIGN_WORDS = {
    "meters": ("Generación", "Consumo"),
    "redispatches": ("Subir", "Bajar"),
    "statement": ("Cobro", "Pago"),
}


@dataclass
class _Sheet:
    """`lines` has, for each row of the table, its cells by header."""

    rng: object
    table: str
    lines: list
    name: str
    titles: list = field(default_factory=list)
    settings: dict = field(default_factory=dict)
    forms: set = field(default_factory=set)

    def choose(self, *forms):
        self.forms.add(form := self.rng.choice(forms))
        return form

    def add(self, header, cell_of):
        for line, row in zip(self.lines, MONTH[self.table], strict=True):
            line[header] = cell_of(row)

    def add_times(self):
        span = self.choose("by period", "by day", "by month") if self.table == "statement" else "by period"
        if span != "by period":
            # Its rows are of different units, so each is a total as it stands.
            header, form = ("Fecha", "%d/%m/%Y") if span == "by day" else ("Mes", "%m/%Y")
            return self.add(header, lambda row: row["date"].strftime(form))
        self.add("Minutos", lambda row: row["minutes"])
        placing = self.choose("numbers", "starts", "ends", "ends")
        if placing == "numbers":
            self.add("Fecha", lambda row: f"{row['date']:%d/%m/%Y}")
            return self.add("Periodo", lambda row: row["period"])
        is_whole = self.table in ("prices", "balancing_prices", "meters")
        zone = self.choose("season", "offset column", "UTC title", *(["order"] if is_whole else []))
        header = "Hora"
        if placing == "ends":
            told = self.choose("end header", "end title", "end setting")
            header += " fin" * (told == "end header")
            self.titles += ["Hora fin de periodo"] * (told == "end title")
            self.settings |= {"period_times": "end"} if told == "end setting" else {}

        def clock(row):
            instant = period_start_utc(row["date"], row["period"] + (placing == "ends"), row["minutes"])
            return instant.replace(tzinfo=UTC).astimezone(UTC if zone == "UTC title" else MADRID)

        def day_and_time(row):
            if placing == "ends" and f"{clock(row):%H:%M}" == "00:00":
                return f"{clock(row) - timedelta(hours=1):%d/%m/%Y}", "24:00"
            return f"{clock(row):%d/%m/%Y}", f"{clock(row):%H:%M}"

        if self.choose("one cell", "two cells") == "one cell":
            self.add(f"Fecha y {header.lower()}", lambda row: " ".join(day_and_time(row)))
        else:
            self.add("Fecha", lambda row: day_and_time(row)[0])
            self.add(header, lambda row: day_and_time(row)[1])
        if zone == "season":
            name, winter, summer = self.rng.choice([("Bandera", 0, 1), ("Época", "invierno", "verano")])
            self.add(name, lambda row: summer if clock(row).dst() else winter)
        elif zone == "offset column":
            self.add("Ref.", lambda row: clock(row).isoformat()[-6:])
        self.titles += ["Zona horaria: UTC"] * (zone == "UTC title")

    def add_figure(self, figure, is_main):
        header, setting, sizes = _FIGURES[figure]
        unit = self.rng.choice(list(sizes))
        is_power = unit in ("kW", "MW")
        told = self.choose("unit header", "unit title", "unit setting", *(["unit column"] if is_main else []))
        suffix = f" ({unit})" * (told == "unit header")
        if is_power and told != "unit setting":
            header = "Potencia media"
            self.forms.add("mean power")
        if told == "unit title":
            self.titles.append(f"{header} en {unit}")
        elif told == "unit setting":
            self.settings[setting] = unit.replace("miles de euros", "k€").replace("€", "EUR")
        elif told == "unit column":
            self.add("Ud.", lambda row: unit)

        def size(row):
            return row[figure] * Decimal(sizes[unit]) * (60 // row["minutes"] if is_power else 1)

        words = _SIGN_WORDS.get(self.table) if is_main else None
        shape = self.choose("signed", "sign column", "column each way") if words else "signed"
        own = self.choose("column per unit", "in and out", "long") if self.table == "meters" else None
        if (
            self.table in ("prices", "balancing_prices", "schedules")
            and self.choose("key header", "long") != "long"
        ):
            self.add("figure", size)
            self.move_keys_to_headers(header, suffix)
        elif own == "in and out":
            self.forms.discard(shape)
            name_in, name_out = self.rng.choice(_IN_AND_OUT)
            self.add(name_in + suffix, lambda row: max(0, -size(row)))
            self.add(name_out + suffix, lambda row: max(0, size(row)))
        elif own == "column per unit":
            self.forms.discard(shape)
            self.add("figure", size)
            half = len(self.lines) // 2
            pairs = zip(self.lines[:half], self.lines[half:], strict=True)
            self.lines = [
                {name: cell for name, cell in first.items() if name not in ("UP", "figure")}
                | {f"{line['UP']}{suffix}": line["figure"] for line in (first, second)}
                for first, second in pairs
            ]
        elif shape == "signed":
            self.add(header + suffix, size)
        elif shape == "sign column":
            self.add(header + suffix, lambda row: abs(size(row)))
            self.add(self.rng.choice(["Sentido", "Clase"]), lambda row: words[size(row) < 0])
        else:
            padding = self.rng.choice([None, 0])
            self.add(f"{header} {words[0]}{suffix}", lambda row: size(row) if size(row) >= 0 else padding)
            self.add(f"{header} {words[1]}{suffix}", lambda row: -size(row) if size(row) < 0 else padding)

    def move_keys_to_headers(self, header, suffix):
        lines, choice = {}, self.rng.randrange(2)
        for line, row in zip(self.lines, MONTH[self.table], strict=True):
            words = [spelt[line.pop(name)][choice] for name, spelt in _IN_HEADERS.items() if name in line]
            figure = {" ".join([header, *words]) + suffix: line.pop("figure")}
            lines.setdefault((row["date"], row["period"]), line).update(figure)
        self.lines = list(lines.values())

    def add_points(self):
        """Beside each unit, or in its place."""
        if "UP" in self.lines[0] and (form := self.choose("units", "points", "points alone")) != "units":
            self.add("CUPS", lambda row: POINTS[row["unit"]])
            self.add("Calidad", lambda row: self.rng.choice([0, "Firme", "R"]))
            for line in self.lines if form == "points alone" else ():
                del line["UP"]

    def saved(self):
        """The file's name and content."""
        headers = self.rng.sample(list(self.lines[0]), len(self.lines[0]))
        rows = [
            *([title] for title in self.titles),
            [*headers, "Observaciones"],
            *(
                [*map(line.get, headers), self.rng.choice([None, "orden de bajar carga"])]
                for line in self.lines
            ),
        ]
        if self.choose("csv", "xlsx") == "csv":
            texts = [[_spanish(cell) for cell in cells] for cells in rows]
            self.settings["decimal_mark"] = ","
            return f"{self.name}.csv", "".join(";".join(cells) + "\n" for cells in texts).encode("cp1252")
        merges = []
        for column in (headers.index(name) for name in ("UP", "Fecha", "Mercado") if name in headers):
            first = len(self.titles) + 1
            for row in range(first + 1, len(rows) + 1):
                if row == len(rows) or rows[row][column] != rows[first][column]:
                    merges += [(first, column, row - 1, column)] * (row - 1 > first)
                    first = row
        self.forms |= {"merged"} if merges else set()
        return f"{self.name}.xlsx", merged_workbook(rows, merges)


def _spanish(cell):
    return "" if cell is None else f"{cell:f}".replace(".", ",") if isinstance(cell, Decimal) else str(cell)


_DOWNLOADS = {
    "numbered download": "CUPS;Fecha;Hora;AE_kWh;AS_KWh;REAL/ESTIMADO",
    "download of ends": "CUPS;Fecha;Hora;Consumo_kWh;Energia_vertida_kWh;Metodo_obtencion",
}


def _download(form, rows):
    lines = [_DOWNLOADS[form]]
    for row in rows:
        end = period_start_utc(row["date"], row["period"] + 1, 15).replace(tzinfo=UTC).astimezone(MADRID)
        when = row["period"] if form == "numbered download" else f"{end:%H:%M}".replace("00:00", "24:00")
        sides = (_spanish(max(Decimal(0), side * 1000 * row["energy_mwh"])) for side in (-1, 1))
        lines.append(f"{POINTS[row['unit']]};{row['date']:%d/%m/%Y};{when};{';'.join(sides)};R")
    return "\n".join(lines)


def _write_units(rng, inputs):
    kinds, (first, second) = rng.choice(
        [("kinds", ("Generación", "Almacenamiento")), ("technologies", ("Ciclo combinado", "Battery"))]
    )
    owner, owners = rng.choice(["Sujeto de mercado", "Cliente"]), rng.choice(["one owner", "shares"])
    rows = [
        f"GEN1;{first};ACME;ACME;400000;100",
        f"BAT2;{second};ACME;ACME;50000;{60 if owners == 'shares' else 100}",
    ]
    rows += [f"BAT2;{second};OTRA;ACME;50000;40 %"] * (owners == "shares")
    inputs.write(
        "unidades.csv", "\n".join([f"UP;Tipo;{owner};BRP;Potencia máxima (kW);Participación (%)", *rows])
    )
    inputs.write(
        "metering_points.csv", "\n".join(["CUPS;UP", *(f"{point};{unit}" for unit, point in POINTS.items())])
    )
    return {kinds, owner, owners}


def write_mixed_month(rng, inputs):
    """Gives the forms that were used."""
    settings, forms = ['skip_services = ["imbalance"]'], _write_units(rng, inputs)
    for table, rows in MONTH.items():
        if table == "meters" and (form := rng.choice([*_DOWNLOADS, "SIMEL", *[None] * 6])):
            files = simel_files(rows, rng) if form == "SIMEL" else {"descarga.csv": _download(form, rows)}
            for name, content in files.items():
                inputs.write(name, content)
            forms.add(form)
            continue
        lines = [{_HEADERS[name]: row[name] for name in row if name in _HEADERS} for row in rows]
        sheet = _Sheet(rng, table, lines, _NAMES[table])
        sheet.add_times()
        main, *others = (name for name in rows[0] if name in _FIGURES)
        for figure in (*others, main):
            sheet.add_figure(figure, figure == main)
        if table == "meters":
            sheet.add_points()
        name, content = sheet.saved()
        inputs.write(name, content)
        settings += [
            f'[reading.files."{name}"]',
            *(f'{key} = "{value}"' for key, value in sheet.settings.items()),
        ]
        forms |= sheet.forms
    inputs.write("cuadre.toml", "\n".join(settings))
    return forms
