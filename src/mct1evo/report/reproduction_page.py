"""The reproduction: the paper's figures and tables in its order, on a page that stands alone."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import Any, NamedTuple

import pandas as pd

from mct1evo.display.marker import renaming
from mct1evo.paper import published, tables
from mct1evo.paper.contents import CONTENTS, Item
from mct1evo.paper.reproduction import interval_claim
from mct1evo.report.page import Picture, Section, cells_of, filled, gathered

FURTHER = Item("", "Further figures")


class Entry(NamedTuple):
    item: Item
    pairs: list[list[Picture]]  # the same figure from each source, the published one first
    grids: list[tables.Grid]
    claims: list[dict[Any, Any]]  # rows of reproduction.csv
    findings: Sequence[str]


def render(
    sections: Sequence[Section],
    *,
    marker: str,
    cell_line: str,
    left_out: Sequence[str],
    cautions: Sequence[str],
) -> str:
    """Return the page. It shows the paper's values only if `sections` compare with them."""
    frames = {PurePath(t.path).stem: t.rows for section in sections for t in section.tables}
    findings = {section.name: section.findings for section in sections}
    compared = "reproduction" in frames
    claims = frames.get("reproduction", pd.DataFrame()).to_dict("records")
    grids, pairs, renamed = _grids(frames, claims), _pairs(sections), renaming(marker)
    entries = [
        Entry(
            item._replace(title=renamed(item.title)),
            pairs.get(item, []),
            grids.get(item.number, []),
            [row for row in claims if row["place"] == item.number and not _in_a_grid(row)],
            findings.get(item.findings, ()),
        )
        for item in (*CONTENTS, FURTHER)
    ]
    return filled(
        "reproduction.html",
        compared=compared,
        cells=cells_of(cell_line),
        entries=[e for e in entries if e.pairs or e.grids or (compared and e.item.number)],
        reproduced=[*gathered(sections, "reproduced"), *findings.get("paper", ())],
        scores=gathered(sections, "scores"),
        cautions=[*cautions, *gathered(sections, "cautions")],
        errata=published.errata() if compared else {},
        left_out=left_out,
        files=[table.path for section in sections for table in section.tables],
    )


def _pairs(sections: Sequence[Section]) -> dict[Item, list[list[Picture]]]:
    by_name: dict[str, list[Picture]] = {}
    for picture in gathered(sections, "pictures"):
        by_name.setdefault(PurePath(picture.path).name, []).append(picture)
    pairs: dict[Item, list[list[Picture]]] = {}
    for name, pair in by_name.items():
        item = next((item for item in CONTENTS if name.startswith(item.figures)), FURTHER)
        pairs.setdefault(item, []).append(sorted(pair, key=lambda p: p.name.startswith("refit/")))
    return pairs


def _in_a_grid(claim: dict[Any, Any]) -> bool:
    """Tables S2 and S3 show the verdict on each interval in its own row."""
    return claim["claim"] in {
        interval_claim(name, parameter)
        for name, rows in published.bootstrap_tables().items()
        for parameter in rows
    }


def _grids(
    frames: dict[str, pd.DataFrame], claims: list[dict[Any, Any]]
) -> dict[str, list[tables.Grid]]:
    sets, bootstrap = frames["calibration"], frames.get("bootstrap")
    names = list(sets[sets.source == "refit"].calibration)
    verdicts = {row["claim"]: row["verdict_refit"] for row in claims}

    def optima(own: list[str]) -> list[tables.Grid]:
        return tables.optima(sets, frames["bounds"], own)

    def statistics(own: list[str]) -> list[tables.Grid]:
        if bootstrap is None:
            return []
        return [
            tables.statistics(
                bootstrap, name, {p: verdicts.get(interval_claim(name, p), "") for p in sets}
            )
            for name in own
            if name in set(bootstrap.calibration)
        ]

    rescue, others = [n for n in names if n == "rescue"], [n for n in names if n != "rescue"]
    return {
        "Table S1": optima(others),
        "Table S2": statistics(others),
        "Table S3": optima(rescue) + statistics(rescue),
    }
