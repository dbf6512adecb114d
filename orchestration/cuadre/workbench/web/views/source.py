"""An input file, and one of its rows as the run read it."""

from cuadre.messages import Message, _
from cuadre.workbench.explain import InputRow
from cuadre.workbench.figures.source_rows import STORED_AS, rows_around, tables_by_file
from cuadre.workbench.nearest import nearest_codes
from cuadre.workbench.reading import records
from cuadre.workbench.web.pages import PageRequest, Sheet, View, not_found
from cuadre.workbench.web.views.source_sheets import input_sheets

_FILE_COLUMNS = {
    Message("file_format"): Message("What the file was taken for."),
    Message("input_tables"): Message("The input tables that it fed."),
    Message("rows_read"): Message("The number of rows read from it."),
    Message("size_bytes"): Message("The file's size."),
    Message("sha256"): Message("The SHA-256 of the file's contents."),
}
_FILES = """
    select source_file, format as file_format, tables as input_tables, rows as rows_read, size_bytes, sha256
    from sources"""
_IS_ASKED = {Message("is_asked"): Message("Whether it is the row that the page is about, or a neighbour.")}


def source(request: PageRequest) -> View:
    name, number, asked_table = request.text("file") or "", request.number("row"), request.text("table")
    files = {file["source_file"]: file for file in records(request.connection, _FILES)}
    if name not in files:
        refusal = Message("Run {run} read no file named {name!r}.", run=request.run.run_id, name=name)
        raise not_found(refusal + nearest_codes(name, files))
    tables = tables_by_file(request.connection, request.run)[name]
    rows = []
    asked = [table for table in tables if table in STORED_AS.get(asked_table or "", (asked_table,))]
    for table in asked or tables:
        for stored in rows_around(request.connection, request.run, table, name, number) if number else []:
            is_asked = stored.pop("is_asked")
            rows.append(InputRow.of("asked" if is_asked else "beside", table, stored))
    # A format goes by its name, but for a few words such as `settings`.
    file = files[name] | {"file_format": (kind := files[name]["file_format"]) and Message(kind)}
    context = {"file": file, "rows": rows, "number": number}
    sheets = input_sheets([(row, {"is_asked": row.role == "asked"}) for row in rows], _IS_ASKED)
    sheets[_("File")] = Sheet([file], _FILE_COLUMNS)
    title = _("Row {row} of {file}", row=number, file=name) if number else _("File {file}", file=name)
    return View("source.html", title, context, sheets, request.run)
