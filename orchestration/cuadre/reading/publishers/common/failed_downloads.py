"""Recognises and refuses a server's error page that was saved under a data file's name."""

import re
from collections.abc import Iterator
from html import unescape

from cuadre.errors import InputError
from cuadre.messages import Message
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.files.text import head_text
from cuadre.reading.publishers.common.documents import root_name
from cuadre.reading.publishers.common.file_log import FileLog

_QUOTED_LETTERS = 120
_REMEDY = Message("Download it again, or delete it if the publisher has no data for those days")


def is_web_page(source: SourceFile) -> bool:
    return root_name(source).lower() in ("html", "head", "body", "script", "meta", "title", "h1", "error")


def is_error_page(source: SourceFile) -> bool:
    """A page that is named as one is a document, and some programs export a table as a page named `.xls`."""
    name = source.name.lower()
    is_export = name.endswith(".xls") and "<table" in head_text(source.head).lower()
    return is_web_page(source) and not name.endswith((".html", ".htm")) and not is_export


def refuse_page(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    words = _words(source, "title|h1|Message") or _words(source, "body")
    page = Message("a web page that says {words!r}", words=words) if words else Message("a web page")
    raise _failed(log, page)


def refuse_acknowledgement(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    if words := _words(source, "text"):
        raise _failed(log, Message("ENTSO-E's reply {words!r}", words=words))
    raise _failed(log, Message("only ENTSO-E's acknowledgement of the request"))


def _failed(log: FileLog, content: Message) -> InputError:
    problem = Message("this is a failed download: in place of the data, it holds {content}", content=content)
    return log.fault(problem, remedy=_REMEDY)


def _words(source: SourceFile, tags: str) -> str:
    match = re.search(rf"(?is)<(?:\w+:)?({tags})\b[^>]*>(.*?)</(?:\w+:)?\1>", head_text(source.head))
    text = re.sub(r"(?is)<script.*?</script>|<[^>]*>", " ", match[2]) if match else ""
    return " ".join(unescape(text).split())[:_QUOTED_LETTERS]
