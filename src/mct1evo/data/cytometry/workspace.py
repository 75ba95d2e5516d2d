"""The events of a population that was gated in FlowJo 10, checked against FlowJo's own count.

FlowKit's reader keys samples by name, and takes `FL1` and `Comp-FL1` for one channel. So the
workspace is read here, and FlowKit gives only FlowJo's display scales.
"""

from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from itertools import takewhile
from pathlib import PurePosixPath
from urllib.parse import unquote
from xml.etree.ElementTree import Element, ParseError, parse

import numpy as np

from mct1evo.data.cytometry.cleaning import Mask
from mct1evo.data.cytometry.fcs import Dataset, FcsError
from mct1evo.data.cytometry.flowjo_gates import Axes, child, in_gate

# FlowJo gates on a grid of its display, so events at a gate's edge may fall on the other side.
_TOLERANCE, _EDGE_EVENTS = 0.03, 2
_NODES = ("Population", "AndNode", "OrNode", "NotNode")


def in_population(data: Dataset, workspace: Mapping[str, str]) -> tuple[Mask, str]:
    """Return which events are in the population, and a description of it.

    `workspace` has its `file` and that file's `digest`, the `population`, and the `sample`'s path.
    """
    try:
        import flowkit  # noqa: F401
    except ImportError:
        cause = "data.cytometry.workspace needs FlowKit: pip install 'mct1evo[gating]'"
        raise FcsError(cause) from None
    file = workspace["file"]
    try:
        sample = _sample(_samples(file, workspace["digest"]), data.keywords, workspace)
        nodes = dict(_populations(child(sample, "SampleNode")))
        path = _path(list(nodes), workspace)
        inside = _members(nodes, path, Axes(sample, data))
        stored = int(nodes[path][0].get("count") or -1)
    except FcsError:
        raise
    except (ParseError, ValueError, LookupError, ArithmeticError, RecursionError) as error:
        raise FcsError(f"the gates of {file} cannot be applied ({str(error)[:150]})") from None
    described = f"the population {workspace['population']!r} of the workspace"
    if stored < 0:
        return inside, f"{described}, unchecked, as FlowJo has saved no count of it"
    if abs(inside.sum() - stored) > max(_TOLERANCE * stored, _EDGE_EVENTS):
        raise FcsError(
            f"we find {inside.sum():,} events in {path!r}, where {file} has {stored:,}. Save the "
            "workspace again in FlowJo, or export the population from it and name that file"
        )
    return inside, f"{described}, in agreement with FlowJo's count"


@lru_cache(maxsize=1)
def _samples(file: str, _digest: str) -> list[Element]:
    return parse(file).findall("SampleList/Sample")


def _sample(
    samples: list[Element], keywords: Mapping[str, str], workspace: Mapping[str, str]
) -> Element:
    """Find a file's sample by name. Namesakes differ in their keywords, or else their folders."""
    file, own = workspace["file"], PurePosixPath(workspace["sample"])

    def name_of(sample: Element) -> str:
        return child(sample, "SampleNode").get("name", "")

    def path_of(sample: Element) -> PurePosixPath:
        return PurePosixPath(unquote(child(sample, "DataSet").get("uri", "")).replace("\\", "/"))

    def differing(sample: Element, *keys: str) -> list[str]:
        theirs = {
            keyword.get("name", "").lower().lstrip("$"): keyword.get("value", "").strip()
            for keyword in sample.iterfind("Keywords/Keyword")
        }
        ours = {key: keywords.get(key, "").lstrip("0") for key in keys if key in theirs}
        return [key for key in ours if theirs[key].lstrip("0") != ours[key]]

    def likeness(sample: Element) -> tuple[int, int, bool]:
        pairs = zip(path_of(sample).parts[::-1], own.parts[::-1], strict=False)
        shared = len([*takewhile(lambda pair: pair[0] == pair[1], pairs)])
        return -len(differing(sample, "date", "etim")), shared, name_of(sample) == own.name

    names = (own.name, keywords.get("fil"))
    named = [s for s in samples if path_of(s).name == own.name or name_of(s) in names]
    if not named:
        there = ", ".join(dict.fromkeys(map(name_of, samples)))[:200]
        raise FcsError(f"{file} has no such sample; it has {there or 'none'}")
    if not (same := [sample for sample in named if not differing(sample, "tot", "btim")]):
        key = differing(named[0], "tot", "btim")[0].upper()
        raise FcsError(f"the {name_of(named[0])!r} of {file} is another recording: ${key} differs")
    best = max(map(likeness, same))
    if len(same := [sample for sample in same if likeness(sample) == best]) > 1:
        raise FcsError(
            f"{len(same)} samples of {file} could be this one; keep it in a folder of the name "
            f"that it had in FlowJo ({', '.join(str(path_of(s).parent.name) for s in same[:5])})"
        )
    return same[0]


def _populations(node: Element, parent: str = "") -> Iterator[tuple[str, tuple[Element, str]]]:
    """Yield each population's path, with its node and its parent's path."""
    for own in node.iterfind("Subpopulations/*"):
        if own.tag in _NODES:
            path = "/".join(filter(None, [parent, own.get("name")]))
            yield path, (own, parent)
            yield from _populations(own, path)


def _path(paths: list[str], workspace: Mapping[str, str]) -> str:
    """A population is named alone, or with its parents: cells/single/live."""
    wanted = workspace["population"].strip("/")
    found = [wanted] if wanted in paths else [p for p in paths if p.endswith(f"/{wanted}")]
    if len(found) != 1:
        problem = "several populations" if found else "no population"
        there = ", ".join(found or paths) or "no gates"
        raise FcsError(f"{workspace['file']} has {problem} {wanted!r} for it; it has {there}")
    return found[0]


def _members(nodes: Mapping[str, tuple[Element, str]], wanted: str, axes: Axes) -> Mask:
    @cache
    def members(path: str) -> Mask:
        node, parent = nodes[path]
        if node.tag == "Population":
            inside = in_gate(child(node, "Gate/*"), axes)
        else:
            parts = np.stack([members(d.attrib["name"]) for d in node.iterfind("Dependents/*")])
            inside = np.asarray(parts.all(axis=0) if node.tag == "AndNode" else parts.any(axis=0))
            inside = ~inside if node.tag == "NotNode" else inside
        return inside & members(parent) if parent else inside

    return members(wanted)
