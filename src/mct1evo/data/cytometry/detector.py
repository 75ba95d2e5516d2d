"""The settings of a detector that change its readings and cannot be undone."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from mct1evo.data.cytometry.fcs import Dataset

_CELLQUEST_VOLTAGES = {"fl1": "bdword15", "fl2": "bdword16", "fl3": "bdword17"}


def detector_settings(data: Dataset, channel: int, datasets: Sequence[Any]) -> str:
    """Return the voltage, and any vendor's keywords on it or the gain, to compare between files."""
    settings = list(_settings(data, channel, data.gain(channel)))
    # Beckman's full dataset leaves them to the coarse one, where the detector has the same address.
    if not settings and (address := data.keywords.get(f"@p{channel + 1}address")):
        first = datasets[0]
        for other in range(len(first.names)):
            if first.keywords.get(f"@p{other + 1}address") == address:
                settings += _settings(first, other, data.gain(channel))
    return " with ".join(dict.fromkeys(settings))


def _settings(data: Dataset, channel: int, undone: float) -> Iterator[str]:
    """A gain is given as the factor that remains after the one that was `undone`."""
    number, detector = channel + 1, re.sub(r"-[ahw]$", "", data.names[channel].lower())
    own = rf"(?:\D*p0*{number}|(?:.*[\W_])?{re.escape(detector)}(?:-[ahw])?)[\W_]*"
    gain = re.compile(rf"{own}(?:g|(?:amp|detector)?[\W_]*gain)")
    voltage = re.compile(rf"{own}(?:h?v|pmtv?|(?:pmt|detector)?[\W_]*volt(?:s|age)?)")
    for keyword, text in sorted(data.keywords.items()):
        is_gain = gain.fullmatch(keyword) and keyword != f"p{number}g"
        if is_gain or voltage.fullmatch(keyword) or keyword == _CELLQUEST_VOLTAGES.get(detector):
            with suppress(ValueError):
                value = float(text.replace(",", ".")) / (undone if is_gain else 1)
                yield f"{value:g}" if keyword == f"p{number}v" else f"{keyword.upper()} {value:g}"
