"""Runs the checks and prints their verdicts."""

from collections.abc import Callable, Sequence
from pathlib import Path
from subprocess import TimeoutExpired
from typing import TextIO

from . import addresses, budget, footprints, panel, parts, simulation, wiring
from .schematic import Schematic
from .verdict import CannotCheck, Verdict

Check = Callable[[Path, Schematic], list[Verdict]]
ALL: Sequence[Check] = (wiring.check, addresses.check, parts.check, footprints.check, budget.check, panel.check, simulation.check)


def run(project: Path, output: TextIO, checks: Sequence[Check] = ALL) -> int:
    """Returns the exit code: 0 when everything holds."""
    # Checks that all miss the same file say so once.
    verdicts = list(dict.fromkeys(verdict for check in checks for verdict in _attempt(check, project)))
    for verdict in verdicts:
        print("ok  " if verdict.holds else "FAIL", verdict.text, file=output)
    failures = sum(not verdict.holds for verdict in verdicts)
    print(f"{failures} of {len(verdicts)} checks failed." if failures else f"All {len(verdicts)} checks hold.", file=output)
    return 1 if failures else 0


def _attempt(check: Check, project: Path) -> list[Verdict]:
    try:
        return check(project, Schematic(project / "hardware/schematic/harvestnode.kicad_sch"))
    except (CannotCheck, OSError, TimeoutExpired) as error:
        return [Verdict(False, str(error))]
    except KeyError as error:
        return [Verdict(False, f"a symbol, field, column or constant called {error} is missing")]
