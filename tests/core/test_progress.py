"""Progress shows as lines or as a bar, and only where a command asks for it."""

import io
import sys

import click
import pytest

from cuadre.core import progress as module
from cuadre.core.progress import progress, progress_shown


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def at_once(monkeypatch):
    monkeypatch.setattr(module, "BAR_AFTER_SECONDS", 0)
    monkeypatch.setattr(module, "LINE_EVERY_SECONDS", 0)


def test_a_log_gets_plain_lines(at_once, capsys):
    with progress_shown(), progress("Reading", 2000, "files") as files:
        files(500)
        with progress("Downloading", 4, "days") as download:
            download(3)

    assert capsys.readouterr() == (
        "",
        "Reading: 500 of 2,000 files (25%)\nDownloading: 3 of 4 days (75%)\n",
    )


def test_a_python_caller_sees_nothing(at_once, capsys):
    with progress("Reading", 2, "files") as advance:
        advance(1)

    assert capsys.readouterr() == ("", "")


def test_a_terminal_gets_a_bar_and_piped_output_stays_apart(at_once, capsys, monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setenv("TERM", "xterm")
    with progress_shown(), progress("Reading [bold]", 4, "files") as advance:
        advance(1)
        click.echo("a result")
        click.echo("a step", err=True)

    assert all(text in terminal.getvalue() for text in ("Reading [bold]", "25%", "1 of 4 files", "a step"))
    assert capsys.readouterr().out == "a result\n"
    assert sys.stderr is terminal
