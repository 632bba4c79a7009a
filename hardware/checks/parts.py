"""The parts list against the schematic."""

import math
import re
from collections import Counter
from pathlib import Path

from . import sources
from .schematic import Part, Schematic
from .verdict import Verdict, unless

YAGEO_MULTIPLIERS = {"R": 1, "K": 1e3, "M": 1e6}
SEMICONDUCTOR_PREFIXES = "UQD"


def check(project: Path, schematic: Schematic) -> list[Verdict]:
    rows = sources.table(project, "parts.csv")
    listed = Counter(reference for row in rows for reference in row["references"].split())
    faults = [f"{reference} is not in parts.csv" for reference in schematic.parts if reference not in listed]
    faults += [f"{reference} is in parts.csv {count} times" for reference, count in listed.items() if count > 1]
    for line, row in enumerate(rows, start=2):
        faults += [f"parts.csv, line {line}: {fault}" for fault in _row_faults(row, schematic)]
    return unless(faults, f"parts.csv has the schematic's {len(schematic.parts)} parts, each with its value, build, number and datasheet")


def _row_faults(row: dict[str, str], schematic: Schematic) -> list[str]:
    references = row["references"].split()
    faults = [f"no {column}" for column in ("maker", "part_number", "datasheet") if not row[column]]
    if references and row["quantity"] != str(len(references)):
        faults.append(f"the quantity is {row['quantity']} for {len(references)} references")
    for reference in references:
        if (part := schematic.parts.get(reference)) is None:
            faults.append(f"{reference} is not in the schematic")
        elif part.value != row["value"]:
            faults.append(f"{reference} is {row['value']}, and the schematic has {part.value}")
        elif not _orders(row["part_number"], part):
            faults.append(f"{reference} is {part.value}, which {row['part_number']} is not")
        elif row["build"] != ("superposition" if part.sheet == "front-end" else "both"):
            faults.append(f"{reference} is on the {part.sheet} sheet, so its build is not {row['build']}")
    return faults


def _orders(number: str, part: Part) -> bool:
    """Whether a part number fits a part, as far as it spells the value."""
    # Yageo's resistors: 4M32 is 4.32 MΩ.
    if code := re.fullmatch(r"RC\d{4}\w\w-07(\d+)([RKM])(\d*)L", number):
        return math.isclose(float(f"{code[1]}.{code[3]}") * YAGEO_MULTIPLIERS[code[2]], sources.quantity(part.value))

    # Murata's capacitors: 475 is 47e5 pF.
    if code := re.match(r"GRM\w{7}(\d\d)(\d)", number):
        return math.isclose(float(f"{code[1]}e{code[2]}") * 1e-12, sources.quantity(part.value))

    # A semiconductor's number starts with its name, unless it is only a stock number.
    if part.reference[0] in SEMICONDUCTOR_PREFIXES and not number.isdigit():
        return number.startswith(part.value.split()[0])
    return True
