"""The settings that have the libraries keep their freed memory."""

import os
import subprocess
import sys

from cuadre.pipeline.allocators import freed_memory_kept


def test_the_libraries_accept_them_and_the_environment_is_left_as_it_was(monkeypatch):
    monkeypatch.setenv("MIMALLOC_PURGE_DELAY", "7")
    monkeypatch.delenv("_RJEM_MALLOC_CONF", raising=False)  # Polars sets it when it loads
    before = dict(os.environ)
    with freed_memory_kept(4 * 10**9):
        assert os.environ["MIMALLOC_PURGE_DELAY"] == "7"
        assert "dirty_decay_ms" in os.environ["_RJEM_MALLOC_CONF"]
        code = "import duckdb, polars, pyarrow; duckdb.sql('select 1').fetchall()"
        loading = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (loading.returncode, loading.stderr) == (0, "")
    assert dict(os.environ) == before


def test_a_run_with_little_memory_keeps_none():
    before = dict(os.environ)
    with freed_memory_kept(2 * 10**9):
        assert dict(os.environ) == before
