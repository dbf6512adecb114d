"""Tells whether stored findings can be shown in either language."""

import json
import re

from cuadre.stored_texts import stored_message
from tests.language.support import english_in, in_spanish
from tools.translations.catalogs import translations


def untranslated(findings):
    """Of pairs of `message` and `message_parts`: each template that no catalog has, and any English left."""
    known, faults = translations().keys(), set()
    for english, parts in findings:
        message = stored_message(english, parts)
        assert parts and message == english
        faults.update(set(_templates(json.loads(parts))) - known, english_in(in_spanish(message)))
    return faults


def _templates(parts):
    """Those that have words, as a catalog names them."""
    if isinstance(parts, dict) and "text" in parts:
        if re.search("[a-zA-Z]", re.sub(r"\{[^}]*\}", "", parts["text"])):
            yield (parts["text"], parts["plural"]) if "plural" in parts else parts["text"]
        for value in parts.get("values", {}).values():
            yield from _templates(value)
