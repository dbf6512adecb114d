"""Reads, updates and compiles the Spanish catalogs."""

import io
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from babel.messages import Catalog, Message
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from cuadre.language import DOMAIN, LOCALE_DIR
from tools.translations.sources import CATALOGS, MessageId, messages_of

FOLDER = LOCALE_DIR / "es" / "LC_MESSAGES"
COMPILED = FOLDER / f"{DOMAIN}.mo"
_FIELD = re.compile(r"\{[^{}]+\}|%\(\w+\)\w")
# A date that never changes, so that the same messages give the same bytes.
_DATE = datetime(2027, 1, 1, tzinfo=UTC)


def path_of(name: str) -> Path:
    return FOLDER / f"{name}.po"


def _empty() -> Catalog:
    catalog = Catalog(
        "es", DOMAIN, "# Cuadre in Spanish.", fuzzy=False, creation_date=_DATE, revision_date=_DATE
    )
    catalog.mime_headers = [
        *((header, "Cuadre") for header in ("Report-Msgid-Bugs-To", "Last-Translator", "Language-Team")),
        ("Project-Id-Version", "Cuadre messages"),
        # Babel's own rule has a third form, for millions.
        ("Plural-Forms", "nplurals=2; plural=(n != 1);"),
    ]
    return catalog


def read(name: str) -> list[Message]:
    if not path_of(name).exists():
        return []
    with path_of(name).open("rb") as file:
        return [message for message in read_po(file) if message.id]


def _forms(text: object) -> tuple[str, ...]:
    return tuple(text) if isinstance(text, tuple | list) else (str(text or ""),)


def _key(message: Message) -> MessageId:
    singular, *many = _forms(message.id)
    return (singular, many[0]) if many else singular


def translations() -> dict[MessageId, Message]:
    return {_key(one): one for name in CATALOGS for one in read(name) if all(_forms(one.string))}


def update(name: str) -> None:
    """Adds the source's new messages, with no translation unless a catalog has one, and drops the old."""
    known = translations() | {_key(one): one for one in read(name) if all(_forms(one.string))}
    catalog = _empty()
    for message_id, file in messages_of(name).items():
        text = known[message_id].string if message_id in known else None
        catalog.add(message_id, text, locations=[(file, 0)])
    write(name, catalog)


def write(name: str, catalog: Catalog) -> None:
    with path_of(name).open("wb") as file:
        write_po(file, catalog, width=110, include_lineno=False)


def compiled() -> bytes:
    catalog = _empty()
    for message_id, message in translations().items():
        catalog.add(message_id, message.string)
    content = io.BytesIO()
    write_mo(content, catalog)
    return content.getvalue()


def problems(name: str) -> Iterator[str]:
    """A message with no translation, with other fields than the English, or translated in two ways."""
    own, everywhere = {_key(message): message for message in read(name)}, translations()
    for message_id, file in messages_of(name).items():
        spanish = _forms(own[message_id].string) if message_id in own else ("",)
        fields = [set(_FIELD.findall(form)) for form in _forms(message_id)]
        if not all(spanish):
            yield f"{file}: no translation of {message_id!r}"
        elif any(
            not set.intersection(*fields) <= set(_FIELD.findall(form)) <= set.union(*fields)
            for form in spanish
        ):
            yield f"{file}: the translation of {message_id!r} has other fields"
        elif spanish != _forms(everywhere[message_id].string):
            yield f"{file}: {message_id!r} is {spanish} here, and {everywhere[message_id].string!r} elsewhere"
    for message_id in own.keys() - messages_of(name).keys():
        yield f"{name}.po: nothing says {message_id!r} any more"
