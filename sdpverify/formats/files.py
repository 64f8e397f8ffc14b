"""Reads and decodes text and JSON files within a size limit, and writes files atomically."""

from __future__ import annotations

import codecs
import errno
import json
import os
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from sdpverify.errors import InputError

FilePath = str | os.PathLike[str]

MAX_BYTES = 256 << 20
MAX_NESTING = 200

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"<\?xml[^>]{0,100}encoding=[\"']([\w.-]+)")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f]")
_CONTROL_AS_A_CELL = re.compile(r"(?m)(?<=[,;\t])[\x01-\x08\x0e-\x1f](?=[,;\t]|$)")
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u00a0\u1680\u202f\u205f\u3000\v\f", " ")
    | dict.fromkeys(map(chr, range(0x2000, 0x200B)), " ")
    | dict.fromkeys("\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff", "")
    | dict.fromkeys("\u0085\u2028\u2029", "\n")
    | dict.fromkeys("‐‑‒–—−", "-")
    | dict.fromkeys("′’‘ʹʼ´", "'")
    | dict.fromkeys("“”„", '"')
    | {"″": "''", "、": ",", "､": ",", "。": "."}
    | {chr(0xFF01 + i): chr(0x21 + i) for i in range(94)}
)


@contextmanager
def located(file: FilePath | None = None, line: int | None = None) -> Iterator[None]:
    """Add this file and line to any InputError raised inside, unless it already names a file."""
    try:
        yield
    except InputError as error:
        if error.file is not None:
            raise
        place = None if file is None else os.fspath(file)
        raise type(error)(error.cause, place, error.line or line) from None


def read_text(path: FilePath, notices: list[str] | None = None) -> str:
    """The file's text with ``\\n`` line ends, whichever way it was saved."""
    with located(path):
        return decoded(read_bytes(path), [] if notices is None else notices)


def read_bytes(path: FilePath | None) -> bytes:
    """The content of a file, or of standard input for None, within the size limit."""
    try:
        if path is None:
            if sys.stdin is None:
                raise InputError("it is closed")
            data = sys.stdin.buffer.read(MAX_BYTES + 1)
        else:
            with open(path, "rb") as stream:
                require_size(os.fstat(stream.fileno()).st_size)
                data = stream.read(MAX_BYTES + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', error)}") from None
    require_size(len(data))
    return data


def require_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_BYTES >> 20} MB")


def decoded(data: bytes, notices: list[str]) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF", b"\x1f\x8b")):
        raise InputError("it is a workbook, PDF or archive; save the data as text or CSV")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and 5 * data[:200].count(0) > len(data[:200]):
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    elif encoding is None and (declared := _DECLARED.match(data)):
        name = declared[1].decode().lower()
        encoding = None if name.startswith("utf") else name
    try:
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            # Accents in UTF-8 beside the bad byte mean a damaged file, not a legacy one.
            if encoding is not None or re.search(rb"\xc3[\x80-\xbf]|\xe2\x80", data):
                raise
            text = data.decode("cp1252")
            notices.append("the file is not UTF-8, and was read as Windows-1252")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError("its bytes are not text; save it as UTF-8", line=line) from None
    except (LookupError, ValueError):
        raise InputError(f"it declares the unknown encoding {encoding!r}") from None
    text = re.sub(r"\r+\n?", "\n", text).rstrip("\x1a") if "\r" in text else text.rstrip("\x1a")
    if _CONTROL.search(text):  # Some databases write an empty field as a control character.
        text, cells = _CONTROL_AS_A_CELL.subn("", text)
        notices.append(f"{cells} cell(s) with just a control character were read as empty")
    if control := _CONTROL.search(text):
        cause = f"it has the control character {control[0]!r}, so it is not a text file"
        raise InputError(cause, line=line_of(text, control.start()))
    return text


def line_of(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def plain(text: str) -> str:
    """The text with look-alike spaces, dashes, primes, quotes and commas made ASCII."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).translate(_TYPOGRAPHY)


def parse_json(text: str) -> Any:
    """The JSON value, with each decimal number kept as its text so that it stays exact."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        value = dict(pairs)
        if len(value) < len(pairs):
            keys = [key for key, _ in pairs]
            repeated = next(key for key, count in Counter(keys).items() if count > 1)
            raise InputError(f"the key {repeated!r} is given twice")
        return value

    try:
        return json.loads(text, parse_float=str, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"it is not valid JSON: {error.msg}", line=error.lineno) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("its JSON is nested too deeply or has too long a number") from None


def read_json(path: FilePath) -> Any:
    with located(path):
        return parse_json(read_text(path))


@contextmanager
def writing(path: FilePath) -> Iterator[None]:
    """Turn an OSError raised inside, as on a full disk, into an InputError about this file."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror}", os.fspath(path)) from None


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Gives a temporary file, which replaces ``path`` unless the block fails or deletes it."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name}.{os.urandom(4).hex()}.part")
    with writing(path):
        if Path(path).is_dir():
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
        if Path(path).exists() and not target.is_file():  # A pipe or device cannot be replaced.
            yield Path(path)
            return
        draft.touch(exist_ok=False)
        try:
            yield draft
            with suppress(FileNotFoundError):
                with open(draft, "rb+") as stream:
                    os.fsync(stream.fileno())
                if target.exists():
                    draft.chmod(target.stat().st_mode)
                draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def require_writable(path: FilePath) -> None:
    """Fail now, rather than after long work, if the file cannot be written."""
    with replacing(path) as draft:
        if draft != Path(path):
            draft.unlink()


def make_folder(path: FilePath) -> None:
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder: {error.strerror}", os.fspath(path)) from None


def write_bytes(path: FilePath, data: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(data)


def write_text(path: FilePath, text: str) -> None:
    write_bytes(path, text.encode("utf-8", "backslashreplace"))


def write_json(path: FilePath, document: dict[str, Any]) -> None:
    """One line per key and per list item: readable, and small in a diff."""

    def compact(value: object) -> str:
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))

    def entry(key: str, value: object) -> str:
        if isinstance(value, list) and value:
            return f"{compact(key)}: [\n" + ",\n".join(map(compact, value)) + "\n]"
        return f"{compact(key)}: {compact(value)}"

    write_text(path, "{\n" + ",\n".join(entry(*item) for item in document.items()) + "\n}\n")
