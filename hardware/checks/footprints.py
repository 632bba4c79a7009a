"""Each part's footprint against its symbol's pins and its part number.

The project's own footprints are read from their files. KiCad's are known from standard-footprints.csv, so that the check needs no KiCad.
Where KiCad's library is installed, in Debian's place or in KICAD_FOOTPRINT_DIR, that list is held against it.
"""

from __future__ import annotations

import os
import re
from pathlib import Path

from . import sexpr, sources
from .schematic import Part, Schematic
from .verdict import Verdict, unless

OWN_LIBRARY = "harvestnode"
DEBIAN_LIBRARIES = "/usr/share/kicad/footprints"
MURATA_SIZES = {"15": "0402", "18": "0603", "21": "0805", "31": "1206", "32": "1210"}


def check(project: Path, schematic: Schematic) -> list[Verdict]:
    standard = {row["footprint"]: _numbered(row["pads"]) for row in sources.table(project, "standard-footprints.csv")}
    own = {f"{OWN_LIBRARY}:{path.stem}": _pads(path) for path in project.glob(f"hardware/schematic/{OWN_LIBRARY}.pretty/*.kicad_mod")}
    part_numbers = {reference: row["part_number"] for row in sources.table(project, "parts.csv") for reference in row["references"].split()}

    faults = [_fault(part, standard | own, part_numbers.get(part.reference, "")) for part in schematic.parts.values()]
    claim = f"all {len(schematic.parts)} parts have a footprint whose pads are their pins"
    verdicts = unless([*filter(None, faults), *schematic.unlike_root], claim)

    libraries = Path(os.environ.get("KICAD_FOOTPRINT_DIR", DEBIAN_LIBRARIES))
    if libraries.is_dir():
        verdicts += unless(_unlike_kicad(standard, libraries), "standard-footprints.csv agrees with KiCad's library")
    return verdicts


def _fault(part: Part, pads: dict[str, set[str]], part_number: str) -> str | None:
    footprint = part.fields.get("Footprint")
    if not footprint:
        return f"{part.reference} has no footprint"
    if footprint not in pads:
        return f"{part.reference}'s footprint {footprint} is in neither {OWN_LIBRARY}.pretty nor standard-footprints.csv"
    if unmatched := part.pin_numbers ^ pads[footprint]:
        return f"{part.reference}'s pins and the pads of {footprint} differ in {', '.join(sorted(unmatched))}"
    if (size := _size(part_number)) and f"_{size}_" not in footprint:
        return f"{part.reference} is ordered in size {size}, and its footprint is {footprint}"
    return None


def _size(part_number: str) -> str | None:
    """The size that one of Yageo's resistors, or Murata's capacitors and inductors, spells in its number."""
    if code := re.match(r"RC(\d{4})", part_number):
        return code[1]
    code = re.match(r"(?:GRM|LQW)(\d\d)", part_number)
    return MURATA_SIZES.get(code[1]) if code else None


def _unlike_kicad(standard: dict[str, set[str]], libraries: Path) -> list[str]:
    faults = []
    for footprint, listed in standard.items():
        library, _, name = footprint.partition(":")
        path = libraries / f"{library}.pretty/{name}.kicad_mod"
        if not path.is_file():
            faults.append(f"KiCad's library has no {footprint}")
        elif unmatched := listed ^ _pads(path):
            faults.append(f"standard-footprints.csv and KiCad's {footprint} differ in pad {', '.join(sorted(unmatched))}")
    return faults


def _pads(path: Path) -> set[str]:
    """Pads without a number are holes or windows for solder paste."""
    return {pad.words[1] for pad in sexpr.read(path).all("pad") if pad.words[1]}


def _numbered(count: str) -> set[str]:
    return {str(number + 1) for number in range(round(sources.quantity(count)))}
