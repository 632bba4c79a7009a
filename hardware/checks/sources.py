"""Reads the figures that stand outside the schematic: constants in the C# source, and the CSV tables."""

import csv
import re
from pathlib import Path
from typing import NamedTuple

from .verdict import CannotCheck

PREFIXES = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "µ": 1e-6, "m": 1e-3, "": 1.0, "k": 1e3, "M": 1e6}


class Draw(NamedTuple):
    """The current that one part takes in one state of the node, either from the 3.3 V rail or straight from the store."""

    state: str
    part: str
    amps: float
    is_on_rail: bool


def quantity(text: str) -> float:
    """The value of "4.7u", "35F" or "11 µA"."""
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?([pnuµmkM]?)[AFW]?", text)
    if not match:
        raise CannotCheck(f'"{text}" is not a quantity such as 4.7k')
    return float(match[1]) * PREFIXES[match[2]]


def reference_figures(project: Path) -> dict[str, float]:
    text = _read(project / "host-sim/Scenarios/Boards/ReferenceNode.cs")
    return {name: float(value) for name, value in re.findall(r"const double (\w+) = ([\d._e-]+);", text)}


def wake_figures(project: Path) -> dict[str, float]:
    """How long the simulator keeps the reference node awake after a boot, and the share of that time which a short wake takes."""
    return {
        "WakeSeconds": _assigned(project / "host-sim/Scenarios/BoardSettings.cs", "WakeSeconds"),
        "ShortWakeShare": _assigned(project / "shared/Node/Plans/BoardFigures.cs", "ShortWakeShare"),
    }


def converter_limit_watts(project: Path) -> float:
    if match := re.search(r"ConverterLimitWatts {.*} = ([\d.]+);", _read(project / "host-sim/Weather/Harvester.cs")):
        return float(match[1])
    raise CannotCheck("Harvester.cs gives ConverterLimitWatts no default")


def signals(project: Path) -> list[str]:
    return re.findall(r"^\s+(\w+) = \d+,", _read(project / "shared/Node/Plans/Pin.cs"), re.MULTILINE)


def presets(project: Path) -> dict[str, dict[str, int]]:
    """The GPIO of each signal, by preset."""
    blocks = re.findall(r'new\("([\w-]+)"(.*?)\}\);', _read(project / "host-sim/Scenarios/Boards/BoardPreset.cs"), re.DOTALL)
    return {name: {signal: int(gpio) for signal, gpio in re.findall(r"\[Pin\.(\w+)\] = (\d+)", body)} for name, body in blocks}


def driver_address(project: Path, driver: str) -> int:
    for path in (project / "shared/Devices").glob(f"*/{driver}.cs"):
        if match := re.search(r"const \w+ Address = (\w+);", _read(path)):
            return int(match[1], 0)
    raise CannotCheck(f"shared/Devices has no {driver}.cs with a constant Address")


def draws(project: Path) -> list[Draw]:
    return [Draw(row["state"], row["part"], quantity(row["current"]), row["supply"] == "+3V3") for row in table(project, "power-draws.csv")]


def table(project: Path, name: str) -> list[dict[str, str]]:
    """The rows of a CSV file in the hardware folder. A spreadsheet may have saved it with a byte-order mark."""
    with (project / "hardware" / name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, restval=""))


def _assigned(path: Path, name: str) -> float:
    values = re.findall(rf"\b{name} = ([\d.]+)[,;]", _read(path))
    if len(values) != 1:
        raise CannotCheck(f"{path.name} gives {name} a number {len(values)} times, and should do so once")
    return float(values[0])


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")
