"""The power budget and the schematic's values against the simulator's reference node.

power-draws.csv has what each part draws in each state. power-totals.csv has what each state then takes from the store.
"""

from collections import defaultdict
from pathlib import Path

from . import sources
from .schematic import Schematic
from .verdict import Verdict, unless

SHUNT, TEST_LOAD = "R6", "R13"
LEAKAGE, DEEP_SLEEP = "leakage", "deep sleep"
MID_STORE_VOLTS = 4.0
# The regulator's efficiency in deep sleep. It is unconfirmed, as is the figure for larger loads.
MICROAMPERE_EFFICIENCY = 0.8
SIMULATOR_TOLERANCE, ROUNDING_TOLERANCE = 0.05, 0.01
SIMULATOR_STATES = {DEEP_SLEEP: "DeepSleepWatts", "light sleep": "LightSleepWatts", "awake": "AwakeWatts", "boot": "BootWatts"}


def check(project: Path, schematic: Schematic) -> list[Verdict]:
    figures = sources.reference_figures(project)
    draws = sources.draws(project)
    watts = _watts_by_state(draws, figures)

    cells = [sources.quantity(part.value) for part in schematic.parts.values() if part.symbol == "Supercapacitor"]
    designed = {name: watts[state] for state, name in SIMULATOR_STATES.items()} | {
        "LeakageOhms": figures["FullVolts"] / sum(draw.amps for draw in draws if draw.state == LEAKAGE),
        "CapacitanceFarads": 1 / sum(1 / farads for farads in cells),
        "ShuntOhms": sources.quantity(schematic.part(SHUNT).value),
        "TestLoadOhms": sources.quantity(schematic.part(TEST_LOAD).value),
    }
    return [
        *unless(_wrong_totals(project, watts), "power-totals.csv has the sums of power-draws.csv"),
        *(_agree(f"the simulator's {name}", figures[name], value, SIMULATOR_TOLERANCE) for name, value in designed.items()),
    ]


def _watts_by_state(draws: list[sources.Draw], figures: dict[str, float]) -> dict[str, float]:
    """Every state with the regulator on includes the draws of deep sleep. The leakage stands apart, since it never stops."""
    own: dict[str, float] = defaultdict(float)
    for draw in draws:
        efficiency = MICROAMPERE_EFFICIENCY if draw.state == DEEP_SLEEP else figures["RegulatorEfficiency"]
        watts_per_amp = figures["RailVolts"] / efficiency if draw.is_on_rail else MID_STORE_VOLTS
        own[draw.state] += draw.amps * watts_per_amp
    asleep = own.get(DEEP_SLEEP, 0)
    return {state: watts if state in (LEAKAGE, DEEP_SLEEP) else watts + asleep for state, watts in own.items()}


def _wrong_totals(project: Path, watts: dict[str, float]) -> list[str]:
    stated = {row["state"]: sources.quantity(row["from_the_store"]) for row in sources.table(project, "power-totals.csv")}
    verdicts = [
        _agree(f"power-totals.csv's figure for {state}", stated.get(state, 0), total, ROUNDING_TOLERANCE) for state, total in watts.items()
    ]
    return [verdict.text for verdict in verdicts if not verdict.holds]


def _agree(what: str, stated: float, designed: float, tolerance: float) -> Verdict:
    return Verdict(abs(stated - designed) <= tolerance * designed, f"{what} is {stated:g}, and the design gives {designed:.4g}")
