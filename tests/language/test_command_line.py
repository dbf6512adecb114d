"""How a command gets its language, and its help and refusals in Spanish."""

import errno
import os
import re
from pathlib import Path

import click
import pytest
from babel.messages.extract import extract_from_file
from click.testing import CliRunner

from cuadre.cli import cuadre as group
from cuadre.core.os_errors import described
from cuadre.errors import UsageError
from cuadre.warehouse import Warehouse
from tests.language.support import english_in, in_spanish
from tests.warehouse.prepared import publish_run
from tools.translations.declared.commands import CLICK_TEXTS


def said(*arguments):
    result = CliRunner().invoke(group, list(map(str, arguments)), prog_name="cuadre")
    refusal = getattr(result.exception, "message", None)
    return result.output + (refusal.translated() if refusal else "")


@pytest.mark.parametrize("name", ["", *group.list_commands(click.Context(group))])
def test_no_help_has_english_in_spanish(name):
    text = said(*name.split(), "--help", "--lang", "es")
    assert text.startswith(f"Uso: cuadre {name}".rstrip() + " [OPCIONES]")
    assert english_in(re.sub(r"--[\w-]+( \[\S+\])?", "", " ".join(text.split()))) == []


@pytest.mark.parametrize(
    ("variable", "arguments", "start"),
    [
        ("en", "--lang es settle --help", "Uso: cuadre settle [OPCIONES] MES RUTA..."),
        ("en", "settle --lang=es --help", "Uso:"),
        ("es_ES.UTF-8", "settle --help", "Uso:"),
        ("es", "settle --help --lang en", "Usage: cuadre settle [OPTIONS] MONTH PATH..."),
        ("fr", "--lang es settle --help --lang en", "Usage:"),
        ("en_GB", "dbt --help -- --lang es", "Usage:"),
    ],
)
def test_the_last_lang_outranks_the_variable(monkeypatch, variable, arguments, start):
    monkeypatch.setenv("CUADRE_LANG", variable)
    assert said(*arguments.split()).startswith(start)


def test_the_locale_chooses_when_nothing_else_does(cuadre):
    unset = dict.fromkeys(["CUADRE_LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LC_CTYPE"], "")
    refusal = cuadre("settle", env=unset | {"LANG": "es_ES.UTF-8"}, expect=2).stderr
    assert refusal.endswith("Error: Falta el argumento 'MES'.\n")


def test_a_language_that_cuadre_lacks_is_refused(monkeypatch):
    monkeypatch.setenv("CUADRE_LANG", "fr")
    error = CliRunner().invoke(group, ["runs"]).exception
    assert isinstance(error, UsageError) and "CUADRE_LANG is 'fr'" in str(error)


@pytest.mark.parametrize(
    ("arguments", "refusal"),
    [
        ("runs 2024-13", "Valor no válido para '[MES]': '2024-13' no es un mes"),
        ("runs --nada", "No existe la opción '--nada'."),
        ("runs --format x", "'x' no es uno de estos valores: 'table', 'csv', 'json'."),
        ("serve --port x", "'x' no es un número entero válido."),
        ("ui no-existe", "Carpeta 'no-existe': no existe."),
    ],
)
def test_a_wrong_call_is_refused_in_spanish(arguments, refusal):
    assert refusal in said(*arguments.split(), "--lang", "es")


def test_click_still_has_the_texts_that_are_translated_for_it():
    files = Path(click.__file__).parent.glob("*.py")
    assert set(CLICK_TEXTS) <= {found[1] for file in files for found in extract_from_file("python", file)}


def test_the_systems_refusal_is_translated():
    error = OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), "a.csv")
    assert in_spanish(described(error)) == "a.csv: No queda espacio en el disco"
    assert in_spanish(described(OSError("unheard of"))) == "unheard of"


def test_damage_is_told_in_spanish_while_the_view_keeps_the_english(tmp_path):
    run = publish_run(tmp_path, 1)
    run.result_path("ledger").unlink()
    notice = f"La ejecución {run.run_id} de 2024-04 está dañada: falta results/ledger.parquet. Restaure"
    for command in (["runs"], ["verify"], ["sql", "from ledger"]):
        assert notice in said(*command, "--warehouse", tmp_path, "--lang", "es")
    with Warehouse(tmp_path).connect() as connection:
        [(stored,)] = connection.sql("select damage from runs").fetchall()
    assert "is damaged: results/ledger.parquet is missing" in stored
