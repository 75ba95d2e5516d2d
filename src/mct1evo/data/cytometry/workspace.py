"""The events of a population that was gated in FlowJo. FlowKit applies the gates."""

import io
import warnings
from collections.abc import Mapping
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import unquote

from mct1evo.data.cytometry.cleaning import Mask
from mct1evo.data.cytometry.fcs import FcsError


def in_population(
    content: bytes, keywords: Mapping[str, str], workspace: Mapping[str, str]
) -> Mask:
    """`workspace` has its `file`, the `population`, and the name of the `sample`'s file."""
    try:
        import flowkit
    except ImportError:
        cause = "data.cytometry.workspace needs FlowKit: pip install 'mct1evo[gating]'"
        raise FcsError(cause) from None
    try:
        with warnings.catch_warnings(action="ignore"):  # of each sample that we do not load
            name = _sample_name(
                flowkit.parse_wsp(workspace["file"])["samples"], keywords, workspace
            )
            sample = flowkit.Sample(
                io.BytesIO(content),
                sample_id=name,
                ignore_offset_error=True,
                use_flowjo_labels=True,
            )
            gated = flowkit.Workspace(workspace["file"], fcs_samples=[sample])
            gate, path = _gate(gated.get_gate_ids(name), workspace)
            gated.analyze_samples(sample_id=name, use_mp=False)
            return gated.get_gate_membership(name, gate, path)
    except FcsError:
        raise
    except Exception as error:  # from lxml, FlowIO and FlowKit, in many types
        cause = " ".join(str(error).split())[:150]
        raise FcsError(f"the gates of {workspace['file']} cannot be applied ({cause})") from None


def _sample_name(
    samples: Mapping[str, Any], keywords: Mapping[str, str], workspace: Mapping[str, str]
) -> str:
    """By the file's name, or by the one that the cytometer gave it."""
    files = {PurePosixPath(unquote(s.get("sample_uri") or "")).name: n for n, s in samples.items()}
    own = workspace["sample"]
    name = next((n for n in (files.get(own), own, keywords.get("fil")) if n in samples), None)
    if name is None:
        raise FcsError(f"{workspace['file']} has no such sample; it has {', '.join(samples)[:200]}")
    theirs = {
        key.lower().lstrip("$"): str(value).strip()
        for key, value in samples[name]["keywords"].items()
    }
    for key in ("tot", "btim"):
        if key in theirs and theirs[key].lstrip("0") != keywords.get(key, "").lstrip("0"):
            raise FcsError(
                f"the {name!r} of {workspace['file']} is another recording: ${key.upper()} differs"
            )
    return name


def _gate(
    gates: list[tuple[str, tuple[str, ...]]], workspace: Mapping[str, str]
) -> tuple[str, tuple[str, ...]]:
    """A population is named alone, or with its parents: cells/single/live."""
    paths = {"/".join([*path[1:], name]): (name, path) for name, path in gates}
    wanted = workspace["population"].strip("/")
    found = [wanted] if wanted in paths else [p for p in paths if p.endswith(f"/{wanted}")]
    if len(found) != 1:
        problem = "several populations" if found else "no population"
        there = ", ".join(found or paths) or "no gates"
        raise FcsError(f"{workspace['file']} has {problem} {wanted!r} for it; it has {there}")
    return paths[found[0]]
