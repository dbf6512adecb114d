"""Decodes text files, and streams them as UTF-8 blocks of whole lines."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from cuadre.errors import Fault, InputError
from cuadre.messages import Message

MAX_LINE_BYTES = 1 << 20
# Only these can be told apart for sure in a short file. Any other must be named in the settings.
_UNMARKED = ("utf-8", "cp1252")
_MARKED = ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]")
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\xbf]{2}")
# Marks with 1 the letters beyond ASCII. No Western word has four running, as those of other scripts do.
_IS_LETTER = bytes(byte > 0x80 and byte not in b"\x97\xa0" for byte in range(256))
_MIXED = Message("mixes UTF-8 with another encoding")
_NEITHER = Message("is neither UTF-8 nor Windows-1252")


def encoding_of(data: bytes) -> str | None:
    """Nothing for plain ASCII, which every encoding reads the same."""
    if data.isascii() and b"\0" not in data:
        return None
    import chardet

    # chardet looks only at the start, and takes a title such as "BM Energía" for the mark of an image.
    first = _BEYOND_ASCII.search(data)
    sample = data[first.start() // 2 * 2 if first else 0 :].rstrip(b"\x1a")
    found = chardet.detect(sample, include_encodings=_UNMARKED + _MARKED, compat_names=False)
    return found["encoding"] or "utf-8"


def decoded(data: bytes) -> str:
    """For short texts. It refuses nothing: a byte that cannot be decoded becomes U+FFFD."""
    return with_line_feeds(data.decode(encoding_of(data) or "ascii", "replace").encode()).decode()


@lru_cache(maxsize=4)
def head_text(head: bytes) -> str:
    """The start of a file, good enough to recognise it by; nothing if it is not text."""
    text = decoded(head)
    return text if len(re.findall(r"[\x00-\x08\x0e-\x19]", text)) <= 0.05 * len(text) else ""


def with_line_feeds(data: bytes) -> bytes:
    """Windows programs that translate line ends twice leave CR CR LF."""
    if b"\r" not in data:
        return data
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


@dataclass
class TextFile:
    """A byte-order mark replaces the `stated` encoding. `guessed` is set once neither has told."""

    name: str
    path: Path
    stated: str | None
    guessed: str | None = None

    def text(self) -> str:
        return b"".join(block for _, block in self.blocks(self.path.stat().st_size + 1)).decode()

    def blocks(self, block_bytes: int) -> Iterator[tuple[int, bytes]]:
        """Each block with the number of its first line. Only the last may lack a line end."""
        decoder, line, rest, is_last = None, 1, b"", False
        with self.path.open("rb") as stream:
            while not is_last:
                block = stream.read(block_bytes) + stream.readline(MAX_LINE_BYTES)
                is_last = not stream.peek(1)
                decoder = decoder or self._decoder(block)
                block = rest + (self._as_utf8(block, decoder, line, is_last) if decoder else block)
                cut = len(block) if is_last else _last_record_end(block)
                block, rest = with_line_feeds(block[:cut]), block[cut:]
                if len(rest) > MAX_LINE_BYTES:
                    problem = Message(
                        "has a line of over 1 MB, so it is not a table; add it to reading.ignore"
                    )
                    raise InputError([Fault(self.name, problem, line)])
                if block:
                    yield line, block
                line += block.count(b"\n")

    def _decoder(self, data: bytes) -> codecs.IncrementalDecoder | None:
        if (found := encoding_of(data)) is None:
            return None
        self.guessed = None if found in _MARKED or self.stated else found
        self.stated = found if found in _MARKED else self.stated
        return codecs.getincrementaldecoder(self.stated or found)()

    def _as_utf8(self, data: bytes, decoder: codecs.IncrementalDecoder, line: int, is_last: bool) -> bytes:
        # Nearly any bytes decode as Windows-1252, so a wrong guess would pass in silence.
        if self.guessed == "cp1252":
            if any(byte in data for byte in b"\xc2\xc3\xe2") and (letter := _UTF8_LETTER.search(data)):
                raise self._undecodable(_MIXED, line + data.count(b"\n", 0, letter.start()))
            if (start := data.translate(_IS_LETTER).find(b"\1\1\1\1")) >= 0:
                raise self._undecodable(_NEITHER, line + data.count(b"\n", 0, start))
        try:
            text = decoder.decode(data, is_last)
        except UnicodeError as error:
            problem = {
                "utf-8": _MIXED,
                "cp1252": _NEITHER,
                None: Message("is not {encoding} text", encoding=self.stated),
            }[self.guessed]
            line += data.count(b"\n", 0, getattr(error, "start", 0))
            raise self._undecodable(problem, line) from None
        return data if self.guessed == "utf-8" else text.encode()

    def _undecodable(self, problem: Message, line: int) -> InputError:
        remedy = Message("save it again as CSV UTF-8, or name its encoding in reading.encoding")
        return InputError([Fault(self.name, problem + "; " + remedy, line)])


def _last_record_end(data: bytes) -> int:
    """Just after the last line end that lies outside quotes. A final CR may be half of a CR LF."""
    last = cut = data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, -2) + 1
    quotes = data.count(b'"', 0, cut) if b'"' in data else 0
    for _ in range(100):
        if quotes % 2 == 0:
            return cut or last
        earlier = data.rfind(b"\n", 0, cut - 1) + 1
        quotes -= data.count(b'"', earlier, cut)
        cut = earlier
    return last
