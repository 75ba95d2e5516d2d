"""From the bytes of a CSV or TSV file to a grid of cells."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import islice

from mct1evo.data.formats.sheet import MAX_HEADER_ROW, Sheet, as_text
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
_NUMBER = re.compile(r"[-+]?[\d.,]*\d(?:[eE][-+]?\d+)?")

CountHeaders = Callable[[Iterable[str]], int]


def read_text(
    file: str, content: bytes, encoding: str | None, separator: str | CountHeaders, notes: list[str]
) -> Sheet:
    text = decode(file, content, encoding, notes).lstrip("\ufeff").rstrip("\x1a")
    if re.search(r"[\x00-\x08\x0e-\x19]", text):
        raise InputError(
            f"{file}: neither an xlsx, xls or ods workbook nor a text table; if it is text, "
            "set data.encoding, such as utf-16"
        )
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    declared = re.match(r'"?sep=([^\n"])"?[,;\t ]*\n', text, re.IGNORECASE)
    if declared:
        delimiter, text, skipped = declared[1], text[declared.end() :], 1
    else:
        delimiter = separator if isinstance(separator, str) else _find_delimiter(text, separator)
        skipped = 0
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +$", "", text.replace("\t", " "))

    sheet = Sheet(file, delimiter=delimiter)
    # Strict, or a stray quote would swallow the rows below it.
    records = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = skipped + 1
    try:
        for row, fields in enumerate(records, 1):
            if delimiter == " ":
                fields = _with_units(fields)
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
    _line_up(sheet, text.split("\n"), skipped)
    return sheet


def _with_units(fields: list[str]) -> list[str]:
    """Among spaces, "time (h)" is one header."""
    joined: list[str] = []
    for field in fields:
        is_open = joined and len(re.findall(r"[(\[]", joined[-1])) > len(
            re.findall(r"[)\]]", joined[-1])
        )
        joined.append(
            f"{joined.pop()} {field}"
            if joined and (is_open or (field[:1] in "([" and field))
            else field
        )
    return joined


def _line_up(sheet: Sheet, lines: list[str], skipped: int) -> None:
    """R gives its row names no header. Among spaces, an empty cell would shift the rest unseen."""
    body = [
        row
        for row, cells in sheet.rows.items()
        if any(map(_NUMBER.fullmatch, map(as_text, cells.values())))
    ]
    if not body or (header := body[0] - 1) not in sheet.rows:
        return
    width = sheet.widths[header]
    quoted = all(lines[sheet.lines[row] - skipped - 1].startswith('"') for row in (header, *body))
    names = [sheet.rows[row].get(1) for row in body]
    counted = sheet.delimiter == " " and names == [str(n + 1) for n in range(len(body))]
    longer = all(width + 1 in sheet.rows[row] and sheet.widths[row] == width + 1 for row in body)
    all_quoted = lines[sheet.lines[header] - skipped - 1].count('"') == 2 * width
    if longer and len({*names}) == len(names) and (counted or (quoted and all_quoted)):
        sheet.rows[header] = {index + 1: cell for index, cell in sheet.rows[header].items()}
        width = sheet.widths[header] = width + 1
    for row in body if sheet.delimiter == " " else ():
        if sheet.widths[row] != width:
            cause = f"{sheet.widths[row]} fields under {width} headers, with only spaces between"
            raise sheet.error(f"{cause}; write NA in empty cells, or save it with commas", row)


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
            f"{file}: neither an xlsx, xls or ods workbook nor {encoding} text; "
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

    def merit(mark: str) -> tuple[int, int, bool]:
        """Where no header is known, the one that splits the most lines alike."""
        split = [line.split(mark) for line in lines if mark in line]
        alike = max(Counter(map(len, split)).values(), default=0)
        return max(map(count_headers, split), default=0), alike, bool(split) and mark != ","

    def numbers(mark: str) -> int:
        return sum(bool(_NUMBER.fullmatch(f.strip())) for line in lines for f in line.split(mark))

    best = max(_DELIMITERS, key=merit)
    return " " if merit(best)[0] < 2 and numbers(" ") > max(1, 1.5 * numbers(best)) else best
