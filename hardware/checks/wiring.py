"""The schematic's connections against the firmware's pins, and pins.csv against the presets."""

from __future__ import annotations

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from . import sources
from .schematic import Schematic
from .verdict import Verdict, unless

PROCESSOR = "U7"
BOOT_PIN = "IO0"


class Route(NamedTuple):
    ends: str
    """The pins that a signal must reach."""
    pull: str | None = None
    """The net that a resistor must pull it to. The processor's pins float in sleep, and nanoFramework cannot hold them."""


SIGNALS = {
    "SensorSda": Route("U5.SDA U6.SDA", pull="+3V3"),
    "SensorScl": Route("U5.SCL U6.SCL", pull="+3V3"),
    "DacSda": Route("U11.SDA", pull="+3V3_FE"),
    "DacScl": Route("U11.SCL", pull="+3V3_FE"),
    "SpiClock": Route("U9.SCK U12.SCLK", pull="GND"),
    "SpiMosi": Route("U9.MOSI U12.SDI", pull="GND"),
    "SpiMiso": Route("U9.MISO U12.SDO"),
    "RadioSelect": Route("U9.NSS", pull="+3V3"),
    "RadioReset": Route("U9.NRST", pull="+3V3"),
    "RadioBusy": Route("U9.BUSY"),
    "RadioDio1": Route("U9.DIO1"),
    "RadioAntennaSwitch": Route("U9.RF_SW", pull="GND"),
    "ModulatorSelect": Route("U12.CSB", pull="+3V3"),
    "FrontEndPower": Route("U10.ON", pull="GND"),
    "TestLoad": Route("Q3.G", pull="GND"),
    "JournalButton": Route("SW3.1", pull="+3V3"),
}

# What the drivers take for granted, outside the sheets that are simulated.
RAILS = {
    "+3V3": "U5.VS U6.VDD U7.3V3 U9.VCC U10.VIN U12.VCC",
    "+3V3_FE": "U10.VOUT U11.VDD U12.EN",
    "VSTORE": "U5.VBUS",
    "GND": "U5.GND U6.VSS U7.GND U9.GND U10.GND U11.VSS U11.~{LDAC} U12.GND U12.GNDRF U12.TTCK",
}
THROUGH_RESISTORS = [
    ("U5.IN+", "HARVEST"),
    ("U5.IN-", "VSTORE"),
    ("U11.VOUTA", "U12.BBPI"),
    ("U11.VOUTB", "U12.BBMI"),
    ("U11.VOUTC", "U12.BBPQ"),
    ("U11.VOUTD", "U12.BBMQ"),
]


def check(project: Path, schematic: Schematic) -> list[Verdict]:
    gpios = sources.presets(project)["reference"]
    unknown = [f"{signal} is not in all of Pin.cs, the reference preset and this check" for signal in _differing(project, gpios)]
    return [
        *unless(_loose_ends(schematic) + schematic.shorts, f"all {len(schematic.pins)} pins are wired, and no two named nets touch"),
        *unless(unknown or _wrong_pins(schematic, gpios), f"the firmware's {len(gpios)} GPIOs reach the right pins, with their pulls"),
        *unless(schematic.unlike_library, "the sheets' pin numbers are those of the symbol library"),
        *unless(_broken_joins(schematic), "the supplies, the meter's inputs and the DAC's channels are as the drivers take them"),
        *unless(_wrong_rows(project), "pins.csv lists every preset as the code has it"),
    ]


def _differing(project: Path, gpios: dict[str, int]) -> list[str]:
    """Pin.cs may have further signals, for other boards and a user's sensors. The reference preset must leave them unwired."""
    return sorted((set(SIGNALS) - set(sources.signals(project))) | (set(gpios) ^ set(SIGNALS)))


def _loose_ends(schematic: Schematic) -> list[str]:
    sizes = Counter(pin.net for pin in schematic.pins)
    return [f"{pin.label} is connected to nothing" for pin in schematic.pins if sizes[pin.net] == 1]


def _wrong_pins(schematic: Schematic, gpios: dict[str, int]) -> list[str]:
    nets = schematic.part(PROCESSOR).nets
    used = {f"IO{gpio}" for gpio in gpios.values()} | {BOOT_PIN}
    faults = [f"{pin} is wired, and the firmware does not use it" for pin in nets if pin.startswith("IO") and pin not in used]
    for signal, (ends, pull) in SIGNALS.items():
        net = nets.get(f"IO{gpios[signal]}")
        reached = {pin.label for pin in schematic.pins if pin.net == net}
        if missing := sorted(set(ends.split()) - reached):
            faults.append(f"the firmware has {signal} on GPIO {gpios[signal]}, which does not reach {' or '.join(missing)}")
        elif pull and not schematic.resistor_between(net, pull):
            faults.append(f"{signal} has no resistor to {pull}, so it floats in deep sleep")
    return faults


def _broken_joins(schematic: Schematic) -> list[str]:
    nets = {pin.label: pin.net for pin in schematic.pins}
    faults = [f"{pin} is not on {rail}" for rail, pins in RAILS.items() for pin in pins.split() if nets.get(pin) != rail]
    for first, second in THROUGH_RESISTORS:
        if not schematic.resistor_between(nets.get(first, first), nets.get(second, second)):
            faults.append(f"{first} does not reach {second} through a resistor")
    return faults


def _wrong_rows(project: Path) -> list[str]:
    rows = {row["signal"]: row for row in sources.table(project, "pins.csv")}
    faults = []
    for preset, gpios in sources.presets(project).items():
        for signal in sources.signals(project):
            key = re.sub(r"(?<=.)(?=[A-Z])", "_", signal).lower()
            listed, real = rows.get(key, {}).get(preset, "nothing"), str(gpios.get(signal, "none"))
            if listed != real:
                faults.append(f"pins.csv gives {listed} for {key} on {preset}, and the code gives {real}")
    return faults
