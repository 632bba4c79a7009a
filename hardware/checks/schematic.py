"""Reads the parts of a KiCad schematic, and finds its nets from where pins, wires, junctions and labels lie."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from . import sexpr
from .sexpr import Form
from .verdict import CannotCheck

Point = tuple[int, int]
"""Micrometres, with y downwards."""
Place = tuple[str, Point]
"""A sheet, and a point on it."""


@dataclass
class Part:
    reference: str
    symbol: str
    sheet: str
    fields: dict[str, str]
    nets: dict[str, str]
    """The net on each pin, by the pin's name. Pins marked "no connection" are absent."""
    pin_numbers: set[str]

    @property
    def value(self) -> str:
        return self.fields["Value"]


class Pin(NamedTuple):
    reference: str
    name: str
    net: str

    @property
    def label(self) -> str:
        return f"{self.reference}.{self.name}"


class Connections:
    """Which places and net names are joined, as a union-find."""

    def __init__(self) -> None:
        self.names: set[str] = set()
        self._parents: dict[Hashable, Hashable] = {}

    def name(self, place: Place, name: str) -> None:
        self.names.add(name)
        self.join(place, name)

    def join(self, first: Hashable, second: Hashable) -> None:
        self._parents[self.root(first)] = self.root(second)

    def root(self, item: Hashable) -> Hashable:
        while self._parents.get(item, item) != item:
            item = self._parents[item]
        return item


class Schematic:
    def __init__(self, root: Path) -> None:
        self.parts: dict[str, Part] = {}
        self.pins: list[Pin] = []
        self.notes: list[str] = []
        self.shorts: list[str] = []
        """Nets that have two names."""
        self.unlike_library: list[str] = []
        """A sheet keeps its own copy of each symbol, which can stray from the library's."""
        self._pinouts = {symbol.words[1]: _pinout(symbol) for symbol in sexpr.read(root.with_suffix(".kicad_sym")).all("symbol")}
        self._connections = Connections()
        self._placed_pins: list[tuple[Part, str, Place]] = []

        self._read_sheet(root)
        self._name_nets()
        self.unlike_root = list(self._unlike_root(sexpr.read(root)))
        """KiCad 6 repeats each part's value and footprint in the root sheet, and goes by that copy."""

    def part(self, reference: str) -> Part:
        if reference not in self.parts:
            raise CannotCheck(f"the schematic has no {reference}")
        return self.parts[reference]

    def resistor_between(self, first: str | None, second: str | None) -> Part | None:
        return next((part for part in self.parts.values() if part.symbol == "R" and set(part.nets.values()) == {first, second}), None)

    def _name_nets(self) -> None:
        root_of, labels = self._connections.root, sorted(self._connections.names)
        nets = {root_of(label): label for label in labels}
        self.shorts = [f"{label} is joined to {nets[root_of(label)]}" for label in labels if nets[root_of(label)] != label]
        for part, pin, place in self._placed_pins:
            part.nets[pin] = nets.setdefault(root_of(place), f"net{len(nets)}")
            self.pins.append(Pin(part.reference, pin, part.nets[pin]))

    def _unlike_root(self, root: Form) -> Iterator[str]:
        for copy in (copy for copies in root.all("symbol_instances") for copy in copies.all("path")):
            if part := self.parts.get(copy.one("reference").words[1]):
                for field in ("Value", "Footprint"):
                    if copy.one(field.lower()).words[1] != part.fields.get(field, ""):
                        yield f"the root sheet and the {part.sheet} sheet give {part.reference} different {field.lower()}s"

    def _read_sheet(self, path: Path) -> None:
        form, sheet = sexpr.read(path), path.stem
        library = {symbol.words[1]: symbol for symbol in form.one("lib_symbols").all("symbol")}
        self.notes += [note.words[1] for note in form.all("text")]
        self.unlike_library += [
            f"{path.name} and the library give {name} different pins"
            for name, symbol in library.items()
            if _pinout(symbol) != self._pinouts[name.split(":")[-1]]
        ]
        unconnected = {_point(mark.one("at")) for mark in form.all("no_connect")}
        for placed in form.all("symbol"):
            self._read_symbol(placed, library[placed.one("lib_id").words[1]], sheet, unconnected)
        self._read_wires(form, sheet)
        for child in form.all("sheet"):
            file_name = next(value for value in _fields(child).values() if value.endswith(".kicad_sch"))
            self._read_sheet(path.with_name(file_name))

    def _read_wires(self, form: Form, sheet: str) -> None:
        # KiCad joins a wire at its ends, and along its length only to junctions and labels.
        taps = [_point(item.one("at")) for kind in ("junction", "label", "global_label") for item in form.all(kind)]
        for wire in form.all("wire"):
            start, end = map(_point, wire.one("pts").all("xy"))
            for point in [end, *(tap for tap in taps if _lies_on(tap, start, end))]:
                self._connections.join((sheet, start), (sheet, point))
        for kind, scope in (("label", f"{sheet}/"), ("global_label", "")):
            for label in form.all(kind):
                self._connections.name((sheet, _point(label.one("at"))), scope + label.words[1])

    def _read_symbol(self, placed: Form, drawing: Form, sheet: str, unconnected: set[Point]) -> None:
        fields, symbol = _fields(placed), drawing.words[1].split(":")[-1]
        if drawing.all("power"):
            # A power symbol is no part, but names its net. The flag only tells KiCad's rules check that a net is driven.
            if symbol != "PWR_FLAG":
                for _, point in _pin_points(placed, drawing):
                    self._connections.name((sheet, point), fields["Value"])
            return

        part = Part(fields["Reference"], symbol, sheet, fields, nets={}, pin_numbers={number for number, _ in _pinout(drawing)})
        if part.reference in self.parts:
            raise CannotCheck(f"two parts are called {part.reference}")
        self.parts[part.reference] = part
        self._placed_pins += [(part, pin, (sheet, point)) for pin, point in _pin_points(placed, drawing) if point not in unconnected]


def _fields(form: Form) -> dict[str, str]:
    return {field.words[1]: field.words[2] for field in form.all("property")}


def _pins(drawing: Form) -> list[Form]:
    return [pin for unit in drawing.all("symbol") for pin in unit.all("pin")]


def _pinout(drawing: Form) -> set[tuple[str, str]]:
    return {(pin.one("number").words[1], pin.one("name").words[1]) for pin in _pins(drawing)}


def _point(form: Form) -> Point:
    return round(float(form.words[1]) * 1000), round(float(form.words[2]) * 1000)


def _lies_on(point: Point, start: Point, end: Point) -> bool:
    """Whether the point sees the two ends in opposite directions."""
    ax, ay, bx, by = start[0] - point[0], start[1] - point[1], end[0] - point[0], end[1] - point[1]
    return ax * by == ay * bx and ax * bx + ay * by <= 0


def _pin_points(placed: Form, drawing: Form) -> Iterator[tuple[str, Point]]:
    origin, quarter_turns = _point(placed.one("at")), round(float(placed.one("at").words[3]) / 90)
    mirrors = [mirror.words[1] for mirror in placed.all("mirror")]
    for pin in _pins(drawing):
        x, y = _point(pin.one("at"))
        for _ in range(quarter_turns % 4):
            x, y = -y, x
        # A symbol's own y axis points up.
        yield pin.one("name").words[1], (origin[0] + (-x if "y" in mirrors else x), origin[1] + (y if "x" in mirrors else -y))
