"""Errors that reach the user as one message, without a traceback."""


class StudyError(ValueError):
    """Something that the user can mend. The message names the place and the cause."""


class InputError(StudyError):
    """A file, a setting or an argument is wrong."""


class SolverError(StudyError):
    """The equations could not be solved with these parameters and settings."""
