"""A file's sheets, whatever its format. The libraries for workbooks wait until one is met."""

from pathlib import Path

from mct1evo.data.formats.sheet import MAX_FILE_BYTES, Sheet, tidy
from mct1evo.data.formats.text import CountHeaders, read_text
from mct1evo.model.errors import InputError

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OPEN_DOCUMENT = b"application/vnd.oasis.opendocument"  # stored first, and not packed


def read_sheets(
    file: str,
    only: list[str],
    notes: list[str],
    *,
    encoding: str | None,
    separator: str | CountHeaders,
) -> list[Sheet]:
    """Those that `only` names, or all. Without a separator, the one that shows most headers."""
    content = _read_bytes(file)
    if not content.startswith((_ZIP, _OLD_OFFICE)):
        return [read_text(file, content, encoding, separator, notes)]
    is_old = content.startswith(_OLD_OFFICE)  # as is an xlsx with a password
    if is_old or _OPEN_DOCUMENT in content[:200] or file.lower().endswith(".ods"):
        from mct1evo.data.formats.xls_ods import read_workbook
    else:
        from mct1evo.data.formats.xlsx import read_workbook
    try:
        return list(read_workbook(file, content, only, notes))
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # damage surfaces in many types, even as a panic in Rust
        what = "a damaged old .xls, or has a password" if is_old else "damaged, or not a workbook"
        cause = tidy(str(error))[:100]
        raise InputError(f"{file}: {what} ({cause}); save it again as .xlsx or CSV") from None


def _read_bytes(file: str) -> bytes:
    try:
        if Path(file).is_dir():
            raise InputError(f"{file}: a folder, not a file")
        with Path(file).open("rb") as stream:
            content = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{file}: cannot be read: {error.strerror}") from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"{file}: larger than the limit of {MAX_FILE_BYTES / 1e6:g} MB")
    if not content.strip():
        raise InputError(f"{file}: the file is empty")
    return content
