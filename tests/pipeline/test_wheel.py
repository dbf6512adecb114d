"""The built wheel settles the demo from another folder, on a host that is set up differently."""

import os
import subprocess
import sys
from pathlib import Path

from cuadre.pipeline.verify import compare_results
from cuadre.warehouse import Warehouse
from tests.warehouse.prepared import snapshot

# Loaded by every Python process of the run. It stops any use of the network, and notes the attempt.
NETWORK_WATCH = """
import os, sys
def note(text):
    with open(os.environ["WATCH_LOG"], "a") as log:
        print(text, file=log)
def watch(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname", "socket.sendto"):
        note(f"{event} {arguments}")
        raise OSError("no network")
sys.addaudithook(watch)
note("watching")
"""


def on_one_core():
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-1:])


def test_the_wheel_gives_the_same_run_offline_and_writes_nothing_into_itself(
    tmp_path, cuadre, demo_warehouse
):
    install, home = tmp_path / "site", tmp_path / "my month"
    build = ["build", "--wheel", "--no-isolation", "--outdir", tmp_path, Path(__file__).parents[2]]
    subprocess.run([sys.executable, "-P", "-m", *build], check=True)
    pip = ["pip", "install", "--no-deps", "--no-index", "--target", install, *tmp_path.glob("*.whl")]
    subprocess.run([sys.executable, "-m", *pip], check=True)
    (install / "sitecustomize.py").write_text(NETWORK_WATCH)
    home.mkdir()
    before = snapshot(install / "cuadre")

    host = {"TZ": "Asia/Kolkata", "LC_ALL": "C", "PYTHONUTF8": "0", "POLARS_MAX_THREADS": "1"}
    places = {
        "PYTHONPATH": install,
        "CUADRE_CACHE_DIR": tmp_path / "cache",
        "WATCH_LOG": tmp_path / "network",
    }
    env = host | {name: str(path) for name, path in places.items()} | {"PYTHONDONTWRITEBYTECODE": ""}
    assert (install / "cuadre/bundled/data/demo_party").is_dir()
    cuadre(
        "settle",
        "2024-04",
        install / "cuadre/bundled/data/demo",
        cwd=home,
        env=env,
        preexec_fn=on_one_core if os.name == "posix" else None,
    )

    (parsed,) = (tmp_path / "cache").rglob("manifest.json")
    assert str(install / "cuadre" / "bundled").encode() in parsed.read_bytes()
    assert snapshot(install / "cuadre") == before
    assert [path.name for path in home.iterdir()] == ["warehouse"]
    watched = (tmp_path / "network").read_text().splitlines()
    assert set(watched) == {"watching"} and len(watched) >= 3
    run, from_checkout = (
        Warehouse(path).find_run("2024-04") for path in (home / "warehouse", demo_warehouse)
    )
    assert run.run_id == from_checkout.run_id
    assert compare_results(from_checkout, run.path / "results", 2 * 10**9) == []
