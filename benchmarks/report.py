"""The benchmark's table, in Markdown so that it can go into the docs as it is."""

import os
import platform
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import psutil

from benchmarks.measuring import Result

_WIDTHS = (62, 9, 34, 5, 7, 7)


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text(encoding="utf-8").splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def hardware() -> str:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    memory_gib = psutil.virtual_memory().total / 2**30
    return (
        f"{_processor()}, {cores} cores, {memory_gib:.0f} GiB, {platform.system()}; "
        f"Python {platform.python_version()}, DuckDB {version('duckdb')}, Polars {version('polars')}"
    )


def _line(*cells: str) -> str:
    return "| " + " | ".join(cell.ljust(width) for cell, width in zip(cells, _WIDTHS, strict=True)) + " |"


def header() -> str:
    titles = ("measure", "value", "compared with", "ratio", "at most", "verdict")
    return _line(*titles) + "\n|" + "---|" * len(_WIDTHS)


def row(result: Result) -> str:
    base = f"{result.base:.2f} {result.unit}, {result.base_name}" if result.base else ""
    ratio = f"{result.judged:.2f}" if result.base else ""
    limit = verdict = ""
    if result.limit is not None:
        limit, verdict = f"{result.limit:g}", "met" if result.judged <= result.limit else "missed"
    return _line(result.name, f"{result.value:.2f} {result.unit}", base, ratio, limit, verdict)
