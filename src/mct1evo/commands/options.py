"""The options that commands share."""

from functools import reduce
from pathlib import Path
from typing import Annotated, Any

import typer

Overlays = Annotated[
    list[Path] | None, typer.Option("--configfile", help="An overlay on the config; repeatable.")
]


def settings_of(overlays: list[Path] | None) -> dict[str, Any]:
    from mct1evo.data.yaml_file import read_mapping
    from mct1evo.study.loading import merged

    return reduce(merged, map(read_mapping, overlays or []), {})
