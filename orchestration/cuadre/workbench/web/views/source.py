"""An input file, and one of its rows as the run read it."""

from cuadre.core.sqltext import literal
from cuadre.workbench.explain import InputRow
from cuadre.workbench.figures.source_rows import STORED_AS, rows_around, tables_by_file
from cuadre.workbench.reading import records
from cuadre.workbench.web.pages import PageRequest, View, not_found


def source(request: PageRequest) -> View:
    name, number, asked_table = request.text("file"), request.number("row"), request.text("table")
    files = records(request.connection, f"from sources where source_file = {literal(name)}")
    if name is None or not files:
        raise not_found(f"Run {request.run.run_id} read no file named {name or ''!r}.")
    tables = tables_by_file(request.connection, request.run)[name]
    rows = []
    asked = [table for table in tables if table in STORED_AS.get(asked_table or "", (asked_table,))]
    for table in asked or tables:
        for stored in rows_around(request.connection, request.run, table, name, number) if number else []:
            is_asked = stored.pop("is_asked")
            rows.append(InputRow.of("asked" if is_asked else "beside", table, stored))
    context = {"file": files[0], "rows": rows, "number": number}
    sheets = {"Rows": [row.as_record() for row in rows], "File": files}
    return View("source.html", f"{name}, row {number}" if number else name, context, {**sheets}, request.run)
