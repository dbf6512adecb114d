"""Streams a text file as UTF-8 blocks of whole lines, whatever its encoding and line ends."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass

from cuadre.errors import Fault, InputError
from cuadre.reading.files.model import SourceFile

MAX_LINE_BYTES = 1 << 20
_SAVE_AGAIN = "save it again as CSV UTF-8, or name its encoding in reading.encoding"
_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\xbf]{2}")
_NOT_A_WESTERN_WORD = re.compile(rb"[\x81-\x96\x98-\x9f\xa1-\xff]{4}")


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark, or UTF-16's zero bytes, make plain."""
    for mark, encoding in _MARKED:
        if head.startswith(mark):
            return encoding
    for encoding, zeros, letters in (
        ("utf-16-le", head[1::2], head[::2]),
        ("utf-16-be", head[::2], head[1::2]),
    ):
        if zeros.count(0) > 0.9 * len(zeros) > 0 and letters.count(0) < 0.1 * len(letters):
            return encoding
    return None


def is_text(head: bytes) -> bool:
    controls = len(re.findall(rb"[\x00-\x08\x0e-\x19]", head))
    return marked_encoding(head) is not None or controls <= 0.05 * len(head)


@dataclass
class TextFile:
    """Without an `encoding`, the first bytes beyond ASCII choose between UTF-8 and Windows-1252."""

    file: SourceFile
    encoding: str | None
    guessed: str | None = None

    def blocks(self, block_bytes: int) -> Iterator[tuple[int, bytes]]:
        """Each block with the number of its first line. Only the last may lack a line end."""
        decoder = codecs.getincrementaldecoder(self.encoding)() if self.encoding else None
        line, rest = 1, b""
        with self.file.path.open("rb") as stream:
            while True:
                data = stream.read(block_bytes)
                is_last = len(data) < block_bytes
                if decoder:
                    try:
                        data = decoder.decode(data, is_last).encode()
                    except UnicodeError as error:
                        raise self._undecodable(
                            error, line, f"is not {self.encoding} text; {_SAVE_AGAIN}"
                        ) from None
                data = rest + data
                cut = len(data) if is_last else _last_record_end(data)
                block, rest = data[:cut], data[cut:]
                if len(rest) > MAX_LINE_BYTES:
                    raise InputError(
                        [
                            Fault(
                                self.file.name,
                                "has a line of over 1 MB, so it is not a table; add it to reading.ignore",
                                line,
                            )
                        ]
                    )
                if b"\r" in block:
                    block = block.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
                if block:
                    yield line, block if decoder or block.isascii() else self._as_utf8(block, line)
                if is_last:
                    return
                line += block.count(b"\n")

    def _as_utf8(self, block: bytes, line: int) -> bytes:
        mixed = f"mixes UTF-8 with another encoding; {_SAVE_AGAIN}"
        try:
            block.decode("utf-8")
        except UnicodeDecodeError as error:
            if self.guessed == "utf-8" or _UTF8_LETTER.search(block):
                raise self._undecodable(error, line, mixed) from None
        else:
            if self.guessed == "cp1252":
                raise InputError([Fault(self.file.name, mixed)])
            self.guessed = "utf-8"
            return block
        self.guessed = "cp1252"
        try:
            if foreign := _NOT_A_WESTERN_WORD.search(block):
                raise UnicodeDecodeError("cp1252", block, foreign.start(), foreign.end(), "another script")
            return block.decode("cp1252").encode()
        except UnicodeDecodeError as error:
            raise self._undecodable(
                error, line, f"is neither UTF-8 nor Windows-1252; {_SAVE_AGAIN}"
            ) from None

    def _undecodable(self, error: UnicodeError, line: int, problem: str) -> InputError:
        if isinstance(error, UnicodeDecodeError):
            line += error.object.count(b"\n", 0, error.start)
        return InputError([Fault(self.file.name, problem, line)])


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
