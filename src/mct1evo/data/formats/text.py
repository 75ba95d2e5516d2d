"""From the bytes of a CSV or TSV file to a grid of cells."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable
from itertools import islice

from mct1evo.data.formats.sheet import MAX_HEADER_ROW, Sheet
from mct1evo.model.errors import InputError

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_DELIMITERS = ",;\t|"

CountHeaders = Callable[[Iterable[str]], int]


def read_text(
    file: str, content: bytes, encoding: str | None, count_headers: CountHeaders, notes: list[str]
) -> Sheet:
    text = decode(file, content, encoding, notes).lstrip("\ufeff").rstrip("\x1a")
    if re.search(r"[\x00-\x08\x0e-\x19]", text):
        raise InputError(
            f"{file}: neither an xlsx workbook nor a text table; if it is text, set data.encoding, "
            "such as utf-16"
        )
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    declared = re.match(r'"?sep=([^\n"])"?[,;\t ]*\n', text, re.IGNORECASE)
    if declared:
        delimiter, text, skipped = declared[1], text[declared.end() :], 1
    else:
        delimiter, skipped = _find_delimiter(text, count_headers), 0

    sheet = Sheet(file, delimiter=delimiter)
    # Strict, or a stray quote would swallow the rows below it.
    records = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = skipped + 1
    try:
        for row, fields in enumerate(records, 1):
            if any(fields):
                sheet.lines[row], sheet.widths[row] = line, len(fields)
                for column, field in enumerate(fields, 1):
                    if field:
                        sheet.put(row, column, field)
            line = skipped + records.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{file}, line {line}: a quote is misplaced or a field is too long ({error})"
        ) from None
    return sheet


def decode(file: str, content: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = encoding or _marked_encoding(content)
    if encoding is None:
        try:
            return content.decode("utf-8")
        except UnicodeDecodeError:
            encoding = "windows-1252"
            notes.append(f"{file}: not UTF-8, so read as Windows-1252; if wrong, set data.encoding")
    try:
        return content.decode(encoding)
    except UnicodeError:
        raise InputError(
            f"{file}: neither an xlsx workbook nor {encoding} text; "
            "if it is text, set data.encoding to its encoding, such as cp1251"
        ) from None
    except (LookupError, ValueError):
        raise InputError(f"{file}: data.encoding {encoding!r} is not a known encoding") from None


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte that goes with each Latin letter.
    start = content[:2000]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[offset::2].count(0) > len(start) / 4:
            return encoding
    return None


def _find_delimiter(text: str, count_headers: CountHeaders) -> str:
    """The one that reveals the header. Counting marks would be misled by decimal commas."""
    filled = re.finditer(r"\w[^\n]{0,5000}", text)
    lines = [line[0].replace('"', "") for line in islice(filled, MAX_HEADER_ROW)]

    def best_line(mark: str) -> tuple[int, int]:
        scores = ((count_headers(line.split(mark)), line.count(mark)) for line in lines)
        return max((score for score in scores if score[1]), default=(0, 0))

    return max(_DELIMITERS, key=best_line)
