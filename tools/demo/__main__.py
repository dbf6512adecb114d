"""`python -m tools.demo` writes the folders under data/ again."""

from pathlib import Path

from tools.demo.files import write_content
from tools.demo.month import demo_files
from tools.demo.party.month import party_files

DATA_DIR = Path(__file__).resolve().parents[2] / "data"

if __name__ == "__main__":
    for name, content in (demo_files() | party_files()).items():
        write_content(DATA_DIR / name, content)
