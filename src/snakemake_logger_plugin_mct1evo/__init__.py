"""How `mct1evo run` hears Snakemake, which finds a logger plugin by this package's name."""

from logging import LogRecord
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase


class LogHandler(LogHandlerBase):
    terminal: Any = None  # without one, Snakemake's own messages stay
    writes_to_stream = writes_to_file = needs_rulegraph = False
    has_filter = has_formatter = True

    def __post_init__(self) -> None:
        if self.terminal:
            self.writes_to_stream = self.terminal.takes_over(self.common_settings)

    def emit(self, record: LogRecord) -> None:
        if self.writes_to_stream:
            self.terminal.hear(record)
