"""The report: one HTML page that needs no other file."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import jinja2
import pandas as pd
import yaml

from mct1evo import __version__, bundle
from mct1evo.data.yaml_file import read_mapping
from mct1evo.model.quantities import PARAMETERS
from mct1evo.report import tables
from mct1evo.report.conclusions import altered_models, conclusions
from mct1evo.report.findings import advice, findings
from mct1evo.report.wording import Results, number

TEXTS = bundle.ROOT / "workflow" / "report"


class Picture(NamedTuple):
    folder: str
    name: str
    plot: str  # the function that drew it, which names its caption
    png: bytes


def render(
    results: Results,
    *,
    table_names: Sequence[str],
    pictures: Sequence[Picture],
    cell_line: str,
    left_out: Sequence[str],
    config: Mapping[str, Any],
) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEXTS), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"cell": _cell, "base64": lambda content: b64encode(content).decode()}
    frames = {name: getattr(tables, name)(results) for name in table_names}
    return environment.get_template("page.html").render(
        version=__version__,
        cell_line=cell_line,
        conclusions=conclusions(results) if "published" in results else [],
        altered=altered_models(results),
        advice=list(advice(results)) if "next_measurement" in results else [],
        findings=findings(results),
        left_out=left_out,
        reproduction=frames.pop("reproduction", None),
        tables=frames,
        pictures=pictures,
        glossary=pd.DataFrame(
            [(name, p.unit, p.meaning) for name, p in PARAMETERS.items()],
            columns=["name", "unit", "meaning"],
        ),
        captions=read_mapping(TEXTS / "captions.yaml"),
        settings=yaml.safe_dump(
            dict(config), sort_keys=False, default_flow_style=None, allow_unicode=True
        ),
    )


def _cell(value: Any) -> str:
    return value if isinstance(value, str) else "" if pd.isna(value) else number(value)
