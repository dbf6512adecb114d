"""SHA-256 digests of files, folders and plain values."""

import hashlib
import json
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def file_digests(paths: Iterable[Path]) -> list[str]:
    with ThreadPoolExecutor(max_workers=4) as pool:
        return list(pool.map(file_digest, paths))


def value_digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def folder_digest(folder: Path, pattern: str = "*") -> str:
    """Of a folder of the project's text files, whatever line ends the checkout gave them."""
    digests = {}
    for path in folder.rglob(pattern):
        parts = path.relative_to(folder).parts
        generated = parts[0] in ("target", "logs") or "__pycache__" in parts
        if not generated and not path.name.startswith(".") and path.is_file():
            digests["/".join(parts)] = hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()
    return value_digest(digests)
