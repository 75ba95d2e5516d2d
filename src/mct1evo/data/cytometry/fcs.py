"""The datasets of an FCS file, and their events on a linear scale.

We take the events from the bytes with numpy, because FlowIO gives none for 24-bit integers, takes
seconds over a million masked ones, and trusts offsets that real files get wrong.
"""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mct1evo.data.cytometry.keywords import HEADER_BYTES, read_keywords
from mct1evo.model.parameters import Array

_VERSIONS = (b"FCS2.0", b"FCS3.0", b"FCS3.1", b"FCS3.2")
_MOST_DATASETS = 2000


class FcsError(ValueError):
    """The cause alone; the caller adds the file."""


@dataclass(frozen=True)
class Dataset:
    content: bytes  # of the whole file
    offset: int
    header: dict[str, int]
    keywords: dict[str, str]  # in lower case, without the dollar sign

    def number(self, keyword: str, default: float | None = None) -> float:
        text = self.keywords.get(keyword, "")
        if default is not None and text.upper() in ("", "NA"):
            return default
        with suppress(ValueError):
            if 0 <= (value := float(text.replace(",", "."))) < math.inf:
                return value
        raise FcsError(f"its keyword ${keyword.upper()} is {text[:40]!r}, where a number is needed")

    @cached_property
    def names(self) -> list[str]:
        count = int(self.number("par"))
        if not 0 < count <= len(self.keywords):
            raise FcsError(f"it claims {count} channels, and does not describe them")
        return [self.keywords.get(f"p{n}n", f"P{n}") for n in range(1, count + 1)]

    @property
    def stains(self) -> list[str]:
        return [self.of(channel, "s") for channel in range(len(self.names))]

    def of(self, channel: int, suffix: str) -> str:
        return self.keywords.get(f"p{channel + 1}{suffix}", "")

    def is_integer(self, channel: int) -> bool:
        return self._kind(channel) == "I"

    def top(self, channel: int) -> float:
        """The end of the stored scale."""
        return self.number(f"p{channel + 1}r", None if self.is_integer(channel) else math.inf)

    def gain(self, channel: int) -> float:
        """That of a linear amplifier. A logarithmic one has none, whatever the file records."""
        is_log = self.is_integer(channel) and self.amplification(channel)[0]
        # The standard's keyword, or failing that Cytek's or Beckman's.
        keywords = (f"p{channel + 1}g", f"cytekp{channel + 1:02}g", f"@p{channel + 1}gain")
        keyword = next(filter(self.keywords.get, keywords), keywords[0])
        return 1 if is_log else self.number(keyword, 1) or 1

    def amplification(self, channel: int) -> tuple[float, float]:
        """The decades that the stored scale spans, and the value at its start."""
        text = self.of(channel, "e") or "0,0"
        with suppress(ValueError):
            parts = text.split(",")
            if len(parts) == 4:  # written with decimal commas
                parts = [".".join(parts[:2]), ".".join(parts[2:])]
            decades, start = map(float, parts * 2 if parts == ["0"] else parts)
            if 0 <= decades < 30 and 0 <= start < math.inf:
                return decades, start or 1.0
        raise FcsError(f"the amplification of {self.names[channel]!r} is {text[:40]!r}")

    def stored(self, channel: int) -> Array:
        """One channel's events as the file holds them."""
        first, width = sum(self._widths[:channel]), self._widths[channel]
        cells = self._events[:, first : first + width]
        cells = cells[:, ::-1] if self._is_big_endian() else cells
        if not self.is_integer(channel):
            with np.errstate(invalid="ignore"):
                return np.ascontiguousarray(cells).view(f"<f{width}")[:, 0].astype(float)
        padded = np.zeros((len(cells), 8), np.uint8)
        padded[:, :width] = cells
        # Some instruments keep flags in the bits above the range.
        bits = min(64, (math.ceil(self.top(channel)) - 1).bit_length())
        return (padded.view("<u8")[:, 0] & np.uint64(2**bits - 1)).astype(float)

    def linear(self, channel: int) -> Array:
        """With log amplification and gain undone. Floats are linear, whatever the file claims."""
        values = self.stored(channel)
        if self.is_integer(channel):
            decades, start = self.amplification(channel)
            if not self.top(channel):
                raise FcsError(f"the range of {self.names[channel]!r} is 0")
            values = start * 10 ** (decades * values / self.top(channel)) if decades else values
        return values / self.gain(channel)

    def scale(self, channel: int) -> list[str]:
        """What `linear` does, in words."""
        step = "stored linear"
        if not self.is_integer(channel):
            if re.match(r" *0*[1-9]", self.of(channel, "e")):
                step = "floats taken as linear, though marked log"
        elif decades := self.amplification(channel)[0]:
            step = f"{decades:g} decades of log amplification undone"
        return [step] + [f"a gain of {self.gain(channel):g} undone"] * (self.gain(channel) != 1)

    def _kind(self, channel: int) -> str:
        return (self.of(channel, "datatype") or self.keywords.get("datatype", "")).upper()

    def _is_big_endian(self) -> bool:
        order = self.keywords.get("byteord", "").replace(" ", "")
        rising = ",".join("12345678")[: len(order)]
        if not order or order not in (rising, rising[::-1]):
            raise FcsError(f"we cannot decode the byte order {order[:40]!r}")
        return order != rising

    @cached_property
    def _widths(self) -> list[int]:
        if self.keywords.get("mode", "L").upper() != "L":
            raise FcsError("it holds histograms and not events; export it in list mode")
        possible = {"I": range(8, 65, 8), "F": [32], "D": [64]}
        widths = []
        for channel in range(len(self.names)):
            kind, bits = self._kind(channel), self.of(channel, "b")
            if not bits.isdecimal() or int(bits) not in possible.get(kind, ()):
                raise FcsError(
                    f"we cannot decode events of type {kind[:9]!r} and {bits[:9]!r} bits; "
                    "export it as FCS 3.1"
                )
            widths.append(int(bits) // 8)
        return widths

    @cached_property
    def _events(self) -> np.ndarray:
        """A row of bytes for each."""
        width = sum(self._widths)
        start, size = self._locate(width)
        if self.offset + start + size > len(self.content):
            raise FcsError("it is truncated: its events run past the end of the file")
        if start <= self.header["text_stop"] - 1 and self.header["text_start"] < start + size - 1:
            raise FcsError("its events overlap its keywords")
        return np.frombuffer(self.content, np.uint8, size, self.offset + start).reshape(-1, width)

    def _locate(self, width: int) -> tuple[int, int]:
        """The header and the keywords each give a place. The number of events says which holds."""
        places = {
            (self.header["data_start"], self.header["data_stop"]),
            (int(self.number("begindata", 0)), int(self.number("enddata", 0))),
        }
        spans = [(start, stop - start + 1) for start, stop in places if start >= HEADER_BYTES]
        longest = max((length for _, length in spans), default=0)
        size = int(self.number("tot", (longest + 1) // width)) * width
        if not size:
            raise FcsError("it holds no events")
        for slack in (0, 1):  # the last byte is often given one too far
            starts = {start for start, length in spans if abs(length - size) <= slack}
            after_text = self.header["text_stop"] + 1
            if after_text in starts and len(starts) > 1:  # the other holds only if a gap is blank
                gap = self.content[self.offset + after_text : self.offset + max(starts)]
                starts = {after_text} if gap.strip(b"\0 ") and min(starts) == after_text else starts
            if len(starts) == 1:
                return starts.pop(), size
        if len(starts := {start for start, _ in spans}) == 1 and longest > size:
            first = self.offset + min(starts)
            if not self.content[first + size : first + longest].strip(b"\0 "):  # padding
                return starts.pop(), size
        raise FcsError(f"its offsets do not say where its {size // width:,} events are")


def read_datasets(content: bytes) -> list[Dataset]:
    if not content.startswith(_VERSIONS):
        raise FcsError("not an FCS file of version 2.0 to 3.2")
    datasets = [_dataset(content, 0)]
    while step := int(datasets[-1].number("nextdata", 0)):
        last = datasets[-1].offset
        # It counts from this dataset, but some instruments count from the start of the file.
        places = [at for at in (last + step, step) if at > last]
        offset = next(
            (at for at in places if content.startswith(_VERSIONS, min(at, len(content)))), None
        )
        if offset is None and min(places) > len(content) + 1:
            raise FcsError(f"it is truncated: dataset {len(datasets) + 1} is missing")
        if offset is None:
            break
        if len(datasets) == _MOST_DATASETS:
            raise FcsError(f"it holds more than the limit of {_MOST_DATASETS} datasets")
        datasets.append(_dataset(content, offset))
    return datasets


def _dataset(content: bytes, offset: int) -> Dataset:
    header, keywords = read_keywords(content, offset)
    if not keywords:
        raise FcsError("it is truncated or damaged: its keywords cannot be read")
    return Dataset(content, offset, header, keywords)
