"""The panel, and the simulator's converter, against what the BQ25570 can take."""

from pathlib import Path

from . import sources
from .schematic import Schematic
from .verdict import Verdict

PANEL = "SC1"
# The limit on its switch's current holds the charger near this. The datasheet's 510 mW is an absolute maximum.
CHARGER_WATTS = 0.25
CHARGER_VOLTS = 5.1


def check(project: Path, schematic: Schematic) -> list[Verdict]:
    panel = figures(schematic)
    watts, volts = panel["PeakVolts"] * panel["PeakAmps"], panel["OpenVolts"]
    simulated = sources.converter_limit_watts(project)
    return [
        Verdict(watts <= CHARGER_WATTS, f"the panel gives {watts:.3g} W in full sun, and the charger takes {CHARGER_WATTS} W"),
        Verdict(volts <= CHARGER_VOLTS, f"the open panel has {volts:g} V, and the charger allows {CHARGER_VOLTS} V"),
        Verdict(simulated == CHARGER_WATTS, f"the simulator's converter takes {simulated:g} W, and the charger {CHARGER_WATTS} W"),
    ]


def figures(schematic: Schematic) -> dict[str, float]:
    """The panel's voltages and current in full sun."""
    return {name: sources.quantity(schematic.part(PANEL).fields[name]) for name in ("PeakVolts", "PeakAmps", "OpenVolts")}
