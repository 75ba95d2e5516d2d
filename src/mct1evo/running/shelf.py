"""Where a study's results lie: in its folder, under a module's prefix, or with a storage plugin.

Everywhere else a result goes by its name in a plain study, such as results/fits/full.nc.
"""

import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from mct1evo.running import records
from mct1evo.running.engine import Engine


class Shelf:
    def __init__(self, engine: Engine, config_file: str) -> None:
        """`config_file` is config/config.yaml, as Snakemake has placed it for a rule."""
        self.provider: Any = engine.provider
        if self.provider:
            self.prefix = engine.prefix and engine.prefix.removesuffix("/") + "/"
            copies = self.provider.object(f"{self.prefix}results").local_path().parent
            self._scratch = TemporaryDirectory()
        self.root = Path(config_file).parents[1]  # of the files that jobs read and write
        self.folder = self.root.relative_to(copies) if self.provider else self.root

    def name_of(self, path: str) -> str:
        return Path(os.path.relpath(path, self.root)).as_posix()

    def address(self, name: str) -> str:
        if self.provider:
            return self.prefix + (self.folder / name).as_posix()
        return str((self.folder / name).absolute())

    def look(self, name: str) -> tuple[bool, str | None, records.Record | None]:
        """Whether the result is there, the digest of its content, and its record."""
        content, text = records.read(file := self.fetch(name))
        exists = file.exists()
        if (apart := records.beside(name)) and (kept := self.fetch(apart)).is_file():
            text = kept.read_text("ascii", "replace")
        return exists, content, records.parsed(text)

    def fetch(self, name: str) -> Path:
        """The file, or a copy of it that lasts until the next one is fetched."""
        if not self.provider:
            return self.folder / name
        stored = self.provider.object(self.address(name))
        stored.set_local_path(Path(self._scratch.name, f"copy{Path(name).suffix}"))
        stored.local_path().unlink(missing_ok=True)
        if stored.exists():
            stored.retrieve_object()
        return stored.local_path()

    def store(self, name: str, file: Path) -> None:
        """For what is no job's output, which Snakemake would store."""
        stored = self.provider.object(self.address(name))
        stored.set_local_path(file)
        stored.store_object()
