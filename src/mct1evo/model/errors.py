"""Errors that reach the user as one message, without a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager


class StudyError(ValueError):
    """Something that the user can mend. The message names the place and the cause."""


class InputError(StudyError):
    """A file, a setting or an argument is wrong."""


class SolverError(StudyError):
    """The equations could not be solved with these parameters and settings."""


@contextmanager
def about(place: str, joint: str = ": ") -> Iterator[None]:
    """Put the place before the message of an InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}{joint}{error}") from None
