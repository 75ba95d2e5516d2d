"""A candidate experiment in words for the bench."""

from collections.abc import Iterator, Mapping
from typing import Any

from mct1evo.display.wording import counted, listed, number
from mct1evo.model.events import steps_of
from mct1evo.model.quantities import OBSERVABLES, PARAMETERS


def steps(protocol: Mapping[str, Any]) -> Iterator[str]:
    experiment, days = protocol["experiment"], protocol["days"]
    start, base = experiment["initial"], protocol["base"]["initial"]
    for side, share in experiment.get("sorted", {}).items():
        if share < 1:
            end = {"top": "most", "middle": "most typical", "bottom": "least"}[side]
            yield f"Sort the cells, and keep the {100 * share:g}% with the {end} MCT1."
    other = [
        f"a {OBSERVABLES[name].meaning} of {number(start[name], 3)}"
        for name in ("mct1", "mct1_variance")
        if start[name] != base[name]
    ]
    cells = f"cells that have {listed(other)}" if other else "cells"
    if protocol.get("culture", True):
        seeded = f", each with {number(start['cells'], 3)} {cells} in medium with {_medium(start)}"
    else:  # the model's own culture is only assumed
        seeded = f", from {cells}" if other else ""
    yield f"On day 0, set up cultures as for {protocol['based_on']}{seeded}."
    before: Mapping[str, Any] = {}
    for step in steps_of(experiment["medium_changes"], experiment.get("events", ())):
        actions = [f"change to medium with {_medium(step.medium)}"] if step.medium else []
        actions += [f"raise {n} by {number(mm, 3)} mM" for n, mm in step.add.items() if mm]
        if step.keep_cells < 1:
            actions.append(f"keep {100 * step.keep_cells:g}% of the cells, in the same medium")
        if step.scale != before:
            treatment = protocol["treatment"]
            actions.append(f"add {treatment}" if step.scale else f"withdraw {treatment}")
        before = step.scale
        if actions:
            first = "after sampling, " if step.day in days else ""
            yield f"On day {step.day:g}, {first}{listed(actions)}."
    cytometry = ", MCT1 by flow cytometry with the same settings throughout"
    yield (
        f"On day{'s' * (len(days) > 1)} {listed(f'{day:g}' for day in days)}, measure "
        f"{listed(OBSERVABLES[name].meaning for name in protocol['measure'])} in "
        f"{counted(protocol['replicates'], 'replicate')}"
        f"{cytometry * any(name.startswith('mct1') for name in protocol['measure'])}."
    )


def warnings(protocol: Mapping[str, Any]) -> Iterator[str]:
    media = [protocol["experiment"]["initial"], *protocol["experiment"]["medium_changes"]]
    if any(not (medium["glucose"] or medium["lactate"]) for medium in media):
        yield "First check that the cells bear a medium with neither glucose nor lactate."


def assumptions(protocol: Mapping[str, Any]) -> Iterator[str]:
    """What the model takes this protocol to do, as clauses."""
    experiment = protocol["experiment"]
    scaled: dict[str, dict[str, None]] = {}
    for event in experiment.get("events", ()):
        for name, factor in event.get("scale", {}).items():
            by = f"the factor {factor}" if isinstance(factor, str) else f"{factor:g}"
            scaled.setdefault(by, {})[
                f"the {PARAMETERS[name].meaning}" if name in PARAMETERS else name
            ] = None
    if effects := [f"{listed(meanings)} by {by}" for by, meanings in scaled.items()]:
        weaker = " or is up to three times weaker on a log scale," * protocol.get("drug", False)
        yield f"the treatment multiplies {listed(effects)},{weaker} and changes nothing else"
    if experiment.get("sorted"):
        yield "sorting does the cells no harm"


def _medium(amounts: Mapping[str, float]) -> str:
    return listed(
        f"{number(amounts[name], 3)} mM {name}" if amounts[name] else f"no {name}"
        for name in ("glucose", "lactate")
    )
