"""FlowJo's gates, which are drawn on the display scales of raw or compensated channels."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

import numpy as np

from mct1evo.data.cytometry.cleaning import Mask
from mct1evo.data.cytometry.fcs import Dataset
from mct1evo.model.parameters import Array

_DISPLAY_STEPS = 256  # an ellipse is stored in these, and other gates in the channel's units
_BIEXPONENTIAL_TOP = 4096


def child(element: Element, path: str) -> Element:
    """Return the first element at `path`, which must be there."""
    if (found := element.find(path)) is None:
        raise ValueError(f"a {_local(element.tag)} lacks its {path.replace('{*}', '')}")
    return found


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    """Return them without their namespaces."""
    return {_local(name): value for name, value in element.attrib.items()}


@dataclass(frozen=True)
class Axes:
    """A sample's channels by FlowJo's names, in which `Comp-FL1` and `FL1` are two."""

    sample: Element
    data: Dataset

    def events(self, name: str) -> Array:
        """Return a channel's events, compensated by the sample's matrix if the name says so."""
        if (dye := self._dye(name)) is None:
            return self._raw(name)
        rows = self.sample.findall("{*}spilloverMatrix/{*}spillover")
        spills = [{a["parameter"]: float(a["value"]) for a in map(_attributes, r)} for r in rows]
        detectors = list(spills[0])
        # A spectral matrix has more detectors than dyes, and is solved by least squares.
        unmixing = np.linalg.pinv([[spill[detector] for detector in detectors] for spill in spills])
        weights = unmixing[:, [_attributes(row)["parameter"] for row in rows].index(dye)]
        return np.sum([w * self._raw(d) for d, w in zip(detectors, weights, strict=True)], axis=0)

    def shown(self, name: str, values: Array) -> Array:
        """Return the places of `values` on a channel's axis, which runs from 0 to 1."""
        from flowkit import transforms

        scales = {
            _attributes(child(scale, "{*}parameter"))["name"]: scale
            for scale in self.sample.iterfind("Transformations/*")
        }
        if (scale := scales.get(name, scales.get(self._dye(name) or name))) is None:
            return values
        kind, given = _local(scale.tag), _attributes(scale)

        def numbers(*keys: str) -> list[float]:
            return [float(given[key]) for key in keys]

        match kind:
            case "linear":
                low, high = numbers("minRange", "maxRange")
                return (values - low) / (high - low)
            case "log":
                transform = transforms.WSPLogTransform(*numbers("offset", "decades"))
            case "biex":
                transform = transforms.WSPBiexTransform(*numbers("neg", "width", "pos", "maxRange"))
            case "logicle":
                transform = transforms.LogicleTransform(*numbers("T", "W", "M", "A"))
            case "fasinh":
                transform = transforms.AsinhTransform(*numbers("T", "M", "A"))
            case _:
                raise ValueError(f"{name} is on a {kind} scale; in FlowJo, choose another")
        places: Array = transform.apply(values[:, None])[:, 0]
        return places / _BIEXPONENTIAL_TOP if kind == "biex" else places

    def _dye(self, name: str) -> str | None:
        """Return the row of the matrix that a compensated channel's name stands for."""
        for matrix in self.sample.iterfind("{*}spilloverMatrix"):
            for row in matrix.iterfind("{*}spillover"):
                dye = _attributes(row)["parameter"]
                if name == f"{matrix.get('prefix', '')}{dye}{matrix.get('suffix', '')}":
                    return dye
        return None

    def _raw(self, name: str) -> Array:
        names = [own.replace("/", "_") for own in self.data.names]  # as FlowJo writes them
        if (wanted := name.replace("/", "_")) not in names:
            raise ValueError(f"the file has no channel {name!r}")
        channel = names.index(wanted)
        if name.casefold() == "time":
            return self.data.stored(channel) * self.data.number("timestep", 1)
        return self.data.linear(channel)


def in_gate(gate: Element, axes: Axes) -> Mask:
    """Return which events a rectangle, a polygon or an ellipse keeps."""
    dimensions = gate.findall("{*}dimension")
    names = [_attributes(child(own, "{*}fcs-dimension"))["name"] for own in dimensions]

    def shown(points: Array) -> Array:
        return np.column_stack([axes.shown(n, own) for n, own in zip(names, points.T, strict=True)])

    events = np.column_stack([axes.events(name) for name in names])
    places = shown(events)
    match kind := _local(gate.tag):
        case "RectangleGate":
            inside = np.ones(len(events), bool)
            for name, own, values, place in zip(names, dimensions, events.T, places.T, strict=True):
                # On the axis, so that a gate beyond its end keeps the events that pile up there.
                if low := _attributes(own).get("min"):
                    inside &= place >= axes.shown(name, np.array([float(low)]))
                if high := _attributes(own).get("max"):
                    inside &= place <= axes.shown(name, np.array([float(high)]))
                    inside &= values != float(high)
        case "PolygonGate":
            inside = _in_polygon(places, shown(_vertices(gate)))
        case "EllipsoidGate":
            foci, edge = (_vertices(child(gate, f"{{*}}{part}")) for part in ("foci", "edge"))
            major_axis = np.linalg.norm(edge[::2] - edge[1::2], axis=1).max()
            distances = np.linalg.norm(_DISPLAY_STEPS * places[:, None] - foci, axis=2)
            inside = distances.sum(axis=1) <= major_axis
        case _:
            raise ValueError(f"we cannot read a {kind}")
    return ~inside if gate.get("eventsInside") == "0" else inside


def _vertices(parent: Element) -> Array:
    """Return them with the shape (vertex, 2)."""
    vertices = parent.iterfind("{*}vertex")
    return np.array([[float(_attributes(own)["value"]) for own in vertex] for vertex in vertices])


def _in_polygon(points: Array, corners: Array) -> Mask:
    """Apply the even-odd rule to points of shape (event, 2)."""
    (x, y), inside = points.T, np.zeros(len(points), bool)
    for (x0, y0), (x1, y1) in zip(corners, np.roll(corners, 1, axis=0), strict=True):
        if y0 != y1:
            inside ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
    return inside
