"""Turns the schematic's power sheets into a netlist, and runs each bench in spice/ on it against the bench's limits.

A bench states each limit in a `* limit` line. It runs once for each `* case` line, with that case's parameters.
"""

import re
import shutil
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from . import panel, sources
from .schematic import Part, Schematic
from .verdict import CannotCheck, Verdict

POWER_SHEETS = ("harvester", "start", "store", "regulator")
# The converters' models are averages over their switching, so the inductors play no part. Nothing is plugged into the bench input.
LEFT_OUT = ("L", "Bench", "Schottky")
LIMIT = re.compile(r"^\* limit (\w+) (\S+) to (\S+): (.*)$", re.MULTILINE)
CASE = re.compile(r"^\* case (.+): (.*)$", re.MULTILINE)
MOSFETS = ("AO3400A", "AO3401A", "AO3404A")
TIME_LIMIT_SECONDS = 60


class Case(NamedTuple):
    name: str
    parameter_line: str


def check(project: Path, schematic: Schematic) -> list[Verdict]:
    folder = project / "hardware/spice"
    node = _netlist(project, schematic)
    verdicts = []
    with tempfile.TemporaryDirectory() as scratch:
        for bench in sorted(folder.glob("*.cir")):
            for case in _cases(bench):
                # Of two values for one parameter, ngspice takes the later.
                (Path(scratch) / "node.net").write_text(node + case.parameter_line, encoding="utf-8")
                verdicts += _run(bench, case.name, Path(scratch))
    return verdicts


def _netlist(project: Path, schematic: Schematic) -> str:
    models = (project / "hardware/spice/models.lib").read_text(encoding="utf-8")
    ports = {name: pins.split() for name, pins in re.findall(r"^\.subckt (\S+) (.*?)(?: params:.*)?$", models, re.MULTILINE)}
    parts = {reference: part for reference, part in schematic.parts.items() if part.sheet in POWER_SHEETS and part.symbol not in LEFT_OUT}
    parameters = {
        **sources.reference_figures(project),
        **sources.wake_figures(project),
        **panel.figures(schematic),
        "ChargerWatts": panel.CHARGER_WATTS,
        **{f"spread_{reference}": 0 for reference, part in parts.items() if part.symbol in MOSFETS},
        **_loads(project, parts),
    }
    lines = [f".param {name}={value}" for name, value in parameters.items()]
    return "\n".join([models, *lines, *(_element(part, ports) for part in parts.values()), ""])


def _loads(project: Path, simulated: dict[str, Part]) -> dict[str, float]:
    """Each state's load on the rail, such as deep_sleep_amps. A part that is simulated draws its own current."""
    loads: dict[str, float] = defaultdict(float)
    for draw in sources.draws(project):
        if draw.is_on_rail and draw.part not in simulated:
            loads[f"{_identifier(draw.state)}_amps"] += draw.amps
    return loads


def _cases(bench: Path) -> list[Case]:
    cases = CASE.findall(bench.read_text(encoding="utf-8"))
    return [Case(f"{bench.stem}, {name}", f".param {settings}\n") for name, settings in cases] or [Case(bench.stem, "")]


def _element(part: Part, ports: dict[str, list[str]]) -> str:
    if part.symbol == "C" and "Derated" in part.fields:
        farads, amps = (sources.quantity(part.fields[field]) for field in ("Derated", "Leakage"))
        return f"X{part.reference} {_nodes(part, ['1', '2'])} Ceramic farads={farads} leak={amps}"
    if part.symbol in ("R", "C"):
        return f"{part.reference} {_nodes(part, ['1', '2'])} {sources.quantity(part.value)}"
    if part.symbol not in ports:
        raise CannotCheck(f"models.lib has no model of {part.reference}, a {part.symbol}")
    line = f"X{part.reference} {_nodes(part, ports[part.symbol])} {part.symbol}"
    if part.symbol == "Supercapacitor":
        farads, ohms, amps = (sources.quantity(part.fields[field]) for field in ("Value", "ESR", "Leakage"))
        line += f" farads={{{farads}*scale_{part.reference}}} ohms={{{ohms}*scale_esr}} leak={amps}"
    if part.symbol in MOSFETS:
        line += f" spread={{spread_{part.reference}}}"
    return line


def _nodes(part: Part, pins: list[str]) -> str:
    without_bars = {pin.strip("~{}"): net for pin, net in part.nets.items()}
    nets = [without_bars.get(pin, f"{part.reference}_{pin}") for pin in pins]
    return " ".join({"GND": "0", "+3V3": "rail"}.get(net, _identifier(net)) for net in nets)


def _identifier(text: str) -> str:
    return re.sub(r"\W", "_", text)


def _run(bench: Path, run_name: str, scratch: Path) -> list[Verdict]:
    if not (ngspice := shutil.which("ngspice")):
        raise CannotCheck("ngspice is not installed, or not on the PATH")
    shutil.copy(bench, scratch)
    command = [ngspice, "--batch", "--no-spiceinit", bench.name]
    done = subprocess.run(command, cwd=scratch, capture_output=True, text=True, timeout=TIME_LIMIT_SECONDS, check=False)
    measured = {name: float(value) for name, value in re.findall(r"^(\w+)\s*=\s*(-?\d\S*)", done.stdout, re.MULTILINE)}
    complaint = next((line.strip() for line in done.stderr.splitlines() if re.search("error|too small", line, re.IGNORECASE)), "")

    verdicts = []
    for name, low, high, what in LIMIT.findall(bench.read_text(encoding="utf-8")):
        if name in measured:
            holds = float(low) <= measured[name] <= float(high)
            verdicts.append(Verdict(holds, f"{run_name}: {what}: {measured[name]:.4g} (limits {low} to {high})"))
        else:
            verdicts.append(Verdict(False, f"{run_name}: {what}: it did not happen. {complaint}"))
    return verdicts
