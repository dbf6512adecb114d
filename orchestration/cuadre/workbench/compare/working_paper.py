"""The analyst's workbook, which is not sent: what is open, owed by the party or not settled, and why."""

from collections.abc import Iterator
from pathlib import Path

import duckdb

from cuadre.warehouse import Run
from cuadre.workbench.compare.sheets import add_query, month_title, run_cover
from cuadre.workbench.compare.summary import caveats, sections, verdict
from cuadre.workbench.compare.tables import CLASSES, TABLES
from cuadre.workbench.compare.wording import Wording
from cuadre.workbench.reading import records
from cuadre.workbench.workbook import new_workbook

_NOT_CLAIMED = f"""
select listed.* exclude (claimed_eur, doubt) replace (
    (
        select string_agg(coalesce(if($is_spanish, text_es, null), text), ' ' order by text)
        from run_assumptions where contains(listed.assumptions, text)
    ) as assumptions
)
from ({TABLES["differences"]}) as listed
where claimed_eur is distinct from difference_eur order by rank
"""


def write_working_paper(
    connection: duckdb.DuckDBPyConnection, run: Run, path: Path, lang: str = "en"
) -> None:
    words = Wording(lang)
    with new_workbook(path) as book:
        title = words.say("cover.paper_title", month=month_title(run, words))
        book.add_cover(words.say("sheet.working_paper"), title, _cover(connection, run, words))
        for section in sections(connection, words, limit=None):
            book.add_table(words.say(f"sheet.{section.name}"), section.columns, section.rows)
        add_query(book, words, "classes", connection.execute(TABLES["classes"]))
        add_query(
            book, words, "differences", connection.execute(_NOT_CLAIMED, {"is_spanish": words.is_spanish})
        )


def _cover(connection: duckdb.DuckDBPyConnection, run: Run, words: Wording) -> Iterator[tuple[str, str]]:
    def say(name: str, /, **values: object) -> str:
        return words.say(f"cover.{name}", **values)

    yield say("note"), say("not_to_send")
    yield say("outcome"), verdict(connection, words)
    yield say("sign"), say("sign_text")
    for caveat in caveats(connection, words):
        yield say("note"), caveat
    yield from run_cover(run, words)
    yield say("tolerances"), say("tolerances_text", **records(connection, "from options")[0])
    for code in CLASSES:
        yield say("class", name=words.say(f"class.{code}")), words.say(f"class_meaning.{code}")
