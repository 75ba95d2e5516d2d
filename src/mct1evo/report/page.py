"""The report: one HTML page that needs no other file."""

from base64 import b64encode
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import pandas as pd
import yaml

from mct1evo import __version__
from mct1evo.data import bundle
from mct1evo.data.measurements import UNNAMED_CELL_LINE
from mct1evo.display.marker import renaming
from mct1evo.display.tables import with_texts
from mct1evo.display.wording import Verdict, number
from mct1evo.model.quantities import PARAMETERS, WIDENING

TEXTS = bundle.ROOT / "workflow" / "report"
SENTENCES = ("findings", "answer", "shapes", "cautions", "trust", "advice", "steps")


class Picture(NamedTuple):
    name: str
    path: str
    caption: str
    png: bytes


class Listing(NamedTuple):
    path: str
    caption: str
    rows: pd.DataFrame


class Section(NamedTuple):
    name: str
    title: str
    reproduces: bool  # it is folded under the paper's figures; the rest are checks
    pictures: list[Picture]
    tables: list[Listing]
    # The places that a Text can name. All but the first are at the top of the page.
    findings: Sequence[str] = ()
    reproduced: Sequence[str] = ()
    scores: Sequence[Sequence[str]] = ()
    answer: Sequence[str] = ()
    verdict_figure: Sequence[str] = ()  # its name
    shapes: Sequence[str] = ()
    peaks_figure: Sequence[str] = ()  # its name
    cautions: Sequence[str] = ()
    trust: Sequence[str] = ()
    advice: Sequence[str] = ()
    steps: Sequence[str] = ()
    claims: Sequence[Verdict] = ()
    numbers: Sequence[Sequence[str]] = ()

    @property
    def fold(self) -> str:
        return "figures" if self.reproduces else "checks"


def made(
    part: Mapping[str, Any],
    call: Callable[[Mapping[str, Any]], Any],
    path: Callable[[str], Path],
    renamed: Callable[[str], str],
) -> Section:
    """Make a planned section. `call` makes a table or a text, and `path` finds a figure."""
    pictures = [
        Picture(f["name"], f"{stem}.png", renamed(f["caption"]), path(f"{stem}.png").read_bytes())
        for stem, f in part["figures"].items()
    ]
    tables = [
        Listing(name, renamed(t["caption"]), with_texts(call(t), renamed))
        for name, t in part["tables"].items()
    ]
    texts: dict[str, list[Any]] = {}
    for text in part["texts"].values():
        items = map(renamed, call(text)) if text["name"] in SENTENCES else call(text)
        texts.setdefault(text["name"], []).extend(items)
    title = renamed(part["title"])
    return Section(part["name"], title, part["reproduces"], pictures, tables, **texts)


def gathered(sections: Sequence[Section], place: str) -> list[Any]:
    return [item for section in sections for item in getattr(section, place)]


def cells_of(cell_line: str) -> str:
    return "these cells" if cell_line == UNNAMED_CELL_LINE else f"{cell_line} cells"


def filled(template: str, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEXTS), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"cell": _cell, "base64": lambda content: b64encode(content).decode()}
    return environment.get_template(template).render(version=__version__, **values)


def answer(sections: Sequence[Section]) -> str:
    return " ".join(sentence for section in sections for sentence in section.answer)


def render(
    sections: Sequence[Section],
    *,
    marker: str,
    cell_line: str,
    lead: str,
    left_out: Sequence[str],
    cautions: Sequence[str],
    config: Mapping[str, Any],
) -> str:
    """`lead` names the figure of the data and the fit, for a study without a posterior."""
    marker_measured = any(p.name.startswith("data/bars_") for s in sections for p in s.pictures)
    own, calibrations = config["parameters"], config["calibrations"].values()
    used = {name for entry in calibrations for name in (*entry["free"], *entry["fixed"])}
    pictures = {picture.name: picture for section in sections for picture in section.pictures}
    places = ("reproduced", "scores", "cautions", "trust", "advice", "steps", "claims", "numbers")
    top, cells = {place: gathered(sections, place) for place in places}, cells_of(cell_line)
    return filled(
        "page.html",
        **top | {"cautions": [*cautions, *top["cautions"]]},
        title=f"{marker} in {cells}" if marker_measured else f"The culture of {cells}",
        sections=[s for s in sections if s.findings or s.pictures or s.tables],
        answer=answer(sections),
        figure_3=pictures.get("published/fit_full"),
        verdict_picture=next(map(pictures.get, gathered(sections, "verdict_figure")), None),
        shapes=gathered(sections, "shapes"),
        histograms=pictures.get("analysis/histograms") or pictures.get("analysis/distributions"),
        peaks_picture=next(map(pictures.get, gathered(sections, "peaks_figure")), None),
        fit_picture=pictures.get("analysis/data_and_fit") or pictures.get(lead),
        left_out=left_out,
        glossary=pd.DataFrame(
            [(n, p.unit, renaming(marker)(p.meaning)) for n, p in (PARAMETERS | WIDENING).items()]
            + [(n, own[n]["unit"], own[n]["meaning"]) for n in own if n in used],
            columns=["name", "unit", "meaning"],
        ),
        settings=yaml.safe_dump(
            dict(config), sort_keys=False, default_flow_style=None, allow_unicode=True
        ),
    )


def _cell(value: Any) -> str:
    return value if isinstance(value, str) else "" if pd.isna(value) else number(value)
