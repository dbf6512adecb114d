"""`python -m tools.demo` writes data/demo and data/demo_correction again."""

from pathlib import Path

from tools.demo.files import write_text
from tools.demo.month import demo_files

DATA_DIR = Path(__file__).resolve().parents[2] / "data"

if __name__ == "__main__":
    for name, text in demo_files().items():
        write_text(DATA_DIR / name, text)
