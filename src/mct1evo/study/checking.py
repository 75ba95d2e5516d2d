"""A file as a study would read it, with all that is worth saying before a run."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from mct1evo.data import bundle
from mct1evo.model.errors import InputError
from mct1evo.study.cautions import remarks
from mct1evo.study.reading import read_any
from mct1evo.study.schema import Experiment
from mct1evo.study.study import Study


def checked(folder: str | Path, overlay: Mapping[str, Any], file: str | Path | None) -> Study:
    """Each remark is a warning. Outside a study, a file's experiments may have any names."""
    study, new = Study.open(folder, overlay, data=file), {}
    if not Path(folder, bundle.CONFIG).exists():
        found = read_any(study.config, study.file, folder, is_new=True)
        known = study.config.experiments
        new = {name: Experiment() for name in found.experiments if name not in known}
        config = study.config.model_copy(update={"experiments": known | new})
        study = replace(study, config=config, read=lambda: found)
    for remark in _remarks(study, strict=not new):
        study.warn(remark)
    return study


def _remarks(study: Study, strict: bool) -> Iterator[str]:
    try:
        yield from remarks(study)
    except InputError as error:  # no config has said yet how these experiments start
        if strict:
            raise
        yield str(error)
