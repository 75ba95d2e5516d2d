"""Merge the config with its overlays and check it. An error is one line that names the key."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_args

from pydantic import ValidationError

from mct1evo.data.yaml_file import check_size, read_mapping
from mct1evo.model.errors import InputError, about
from mct1evo.model.parameters import check_names, checked_value
from mct1evo.solvers.grid.limits import check_grid
from mct1evo.study.schema import Config, WholeConfig


def load_config(path: Path, *overlays: Mapping[str, Any]) -> Config:
    settings = read_mapping(path)
    for overlay in overlays:
        with about("config"):
            check_size(overlay)
        settings = overlaid(settings, overlay)
    _refuse_truth_values(settings, "")
    try:
        own = settings.get("parameters")
        config = WholeConfig.model_validate(settings, context=own if isinstance(own, dict) else {})
    except ValidationError as error:
        # A misspelt key also shows as a missing one, which says less.
        first = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
        raise InputError(_describe(first)) from None
    for name in config.variants:
        config.variant(name)
    _check_parameter_names(config, "bounds", config.bounds)
    for name in config.calibrations:
        _check_calibration(config, name)
    _check_references(config)
    with about("config: grid"):
        check_grid(**config.grid.model_dump())
    return config


def overlaid(base: Mapping[str, Any], overlay: Mapping[str, Any]) -> dict[str, Any]:
    """Merge an overlay in. If it gives the models other experiments, the verdict follows them."""
    whole = merged(base, overlay)
    with suppress(LookupError, TypeError):  # what is malformed is refused later, by name
        before, after = (c["calibrations"][c["models"][0]]["experiments"] for c in (base, whole))
        if before != after and "verdict" in base and "verdict" not in overlay:
            whole["verdict"] = {"experiments": None}
    return whole


def merged(base: Mapping[str, Any], overlay: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for key, value in overlay.items():
        both_sections = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        # Snakemake hands over the values of a nested --config as text.
        plain = None if isinstance(value, str) and value in ("null", "None") else value
        result[key] = merged(base[key], value) if both_sections else plain
    return result


def _refuse_truth_values(settings: Any, key: str) -> None:
    """pydantic would take `true` for the number 1."""
    if isinstance(settings, bool) and not key.endswith(
        (".enabled", ".scale_bounds", ".compensate", ".clean")
    ):
        raise InputError(f"config: {key[1:]}: cannot be true or false")
    if isinstance(settings, Mapping | list):
        for name, value in (
            settings.items() if isinstance(settings, Mapping) else enumerate(settings)
        ):
            _refuse_truth_values(value, f"{key}.{name}")


def _describe(error: Any) -> str:
    key = ".".join(str(part) for part in error["loc"] if part != "[key]")
    if error["type"] == "extra_forbidden":
        close = get_close_matches(error["loc"][-1], _keys_beside(error["loc"]), n=1)
        cause = f"unknown key (did you mean {close[0]}?)" if close else "unknown key"
    elif error["type"] == "missing":
        cause = "is required"
    elif error["type"] == "value_error":
        cause = str(error["ctx"]["error"])
    elif error["type"] == "model_type":
        cause = "should hold lines of `key: value`"
    else:
        cause = f"{error['msg'].removeprefix('Input ')}, not {error['input']!r:.60}"
    return f"config: {key}: {cause}"


def _keys_beside(location: tuple[Any, ...]) -> list[str]:
    """The keys of the section that holds this one."""
    kind: Any = WholeConfig
    for part in location[:-1]:
        fields = getattr(kind, "model_fields", None)
        kind = fields[part].annotation if fields else get_args(kind)[-1]  # or a mapping's entries
    return list(kind.model_fields)


def _check_names(key: str, names: list[str], section: str, known: Mapping[str, Any]) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"config: {key}: {name!r} is not under `{section}`")


def _check_parameter_names(config: Config, key: str, names: Iterable[str]) -> None:
    for name in names:
        with about(f"config: {key}.{name}"):
            check_names([name], [*config.factors(), *config.parameters])


def _check_factors(config: Config, name: str, least: Mapping[str, float]) -> None:
    """`least` holds the fixed values and the lower bounds."""
    entry, key = config.calibrations[name], f"calibrations.{name}"
    used = config.factors(entry.experiments)
    for factor in config.factors():
        if factor in used and factor not in least:
            raise InputError(
                f"config: {key}: an event of its experiments uses the factor {factor!r}: "
                "list it under `free` and give it `bounds`, or give it a value under `fixed`"
            )
        if factor not in used and factor in config.free_bounds(name):
            raise InputError(f"config: {key}.free: none of its experiments uses {factor!r}")
    for event in (e for each in entry.experiments for e in config.experiments[each].events):
        for scaled, factor in (event.scale or {}).items():
            if factor in used:
                with about(f"config: {key}"):
                    checked_value(scaled, least[factor], f"{factor}, which scales {scaled},")


def _check_references(config: Config) -> None:
    _check_names("models", config.models, "calibrations", config.calibrations)
    for name, analysis in config.analyses().items():
        listed = getattr(analysis, "calibrations", []) * analysis.is_on
        _check_names(f"{name}.calibrations", listed, "calibrations", config.calibrations)
    if len({frozenset(config.calibrations[name].experiments) for name in config.models}) > 1:
        raise InputError("config: models: rival models must be fitted to the same experiments")
    for name, experiment in config.experiments.items():
        if experiment.follows is not None:
            key = f"experiments.{name}.follows"
            _check_names(key, [experiment.follows], "experiments", config.experiments)
            if config.experiments[experiment.follows].follows is not None:
                raise InputError(f"config: {key}: name an experiment that follows no other")
        for observable in ("cells", "mct1_variance"):
            if experiment.initial.get(observable) == 0:
                raise InputError(f"config: experiments.{name}.initial.{observable}: cannot be 0")


def _check_calibration(config: Config, name: str) -> None:
    entry, key = config.calibrations[name], f"calibrations.{name}"
    _check_names(f"{key}.experiments", entry.experiments, "experiments", config.experiments)
    for part in ("free", "fixed", "bounds"):
        _check_parameter_names(config, f"{key}.{part}", getattr(entry, part))
    with about(f"config: {key}.variant"):
        model = config.model(name)
    if model.variant.beyond_gaussian and (entry.solver or config.fitting.solver) == "exact":
        raise InputError(
            f"config: variants.{entry.variant}.{model.variant.beyond_gaussian}. The grid solver "
            f"takes any shape: set {key}.solver to grid"
        )
    for unused in {*entry.free} & {*config.parameters} - {
        *model.variant.parameters,
        *model.factors,
    }:
        cause = (
            f"the variant {entry.variant} does not use it"
            if entry.variant
            else "name its `variant`"
        )
        raise InputError(f"config: {key}.free: {unused} would change nothing: {cause}")
    searched = [parameter for parameter in entry.free if parameter not in entry.fixed]
    if not searched:
        raise InputError(f"config: {key}.free: no parameter is left to fit")
    _check_names(f"{key}.free", searched, "bounds", config.bounds | entry.bounds)
    for parameter, value in entry.fixed.items():
        with about(f"config: {key}.fixed.{parameter}"):
            checked_value(parameter, value, "", model.parameter(parameter))
    bounds = config.free_bounds(name)
    for parameter, ends in bounds.items():
        with about(f"config: {f'{key}.' * (parameter in entry.bounds)}bounds.{parameter}"):
            for end in ends:
                checked_value(parameter, end, "", model.parameter(parameter))
    # With one of the two levels typed and the other scaled, only the data can tell their order.
    typed = {"y_L", "y_H"} & {*entry.bounds, *entry.fixed}
    if not (config.scale_bounds and len(typed) == 1):
        check_box(config, name, bounds)


def check_box(config: Config, name: str, bounds: Mapping[str, Sequence[float]]) -> None:
    """At its corner where y_L comes closest to y_H."""
    corner = config.calibrations[name].fixed | {
        n: upper if n == "y_L" else lower for n, (lower, upper) in bounds.items()
    }
    _check_factors(config, name, corner)
    with about(f"config: calibrations.{name}"):
        config.model(name).row(corner)
    for section, analysis in config.analyses().items():
        if name == config.models[0] and analysis.is_on:
            with about(f"config: {section}", "."):
                analysis.check(corner)
