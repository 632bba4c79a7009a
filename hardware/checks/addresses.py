"""Each chip's I2C address, as it is wired and ordered, against its driver, i2c-addresses.csv and the schematic's notes."""

import re
from pathlib import Path

from . import sources
from .schematic import Part, Schematic
from .verdict import CannotCheck, Verdict, unless

METER, CLOCK, DAC = "U5", "U6", "U11"
DRIVERS = {METER: "Ina228", CLOCK: "Rv3028", DAC: "Mcp4728"}
METER_BASE_ADDRESS, CLOCK_ADDRESS, DAC_BASE_ADDRESS = 0x40, 0x52, 0x60


def check(project: Path, schematic: Schematic) -> list[Verdict]:
    addresses = {METER: _strapped(schematic.part(METER)), CLOCK: CLOCK_ADDRESS, DAC: _programmed(project)}
    faults = [
        f"{who} the address {stated:#x}, and the {schematic.part(reference).value} answers at {real:#x}"
        for reference, real in addresses.items()
        for who, stated in _statements(project, schematic, reference)
        if stated != real
    ]
    return unless(faults, "the drivers, i2c-addresses.csv and the schematic's notes have the chips' I2C addresses")


def _statements(project: Path, schematic: Schematic, reference: str) -> list[tuple[str, int]]:
    """Each place that states a chip's address, and the address that it states."""
    driver = DRIVERS[reference]
    listed = {row["chip"]: row["address"] for row in sources.table(project, "i2c-addresses.csv")}[schematic.part(reference).value]
    noted = re.findall(rf"{reference} is at (0x[\da-fA-F]+)", " ".join(schematic.notes))
    if not re.fullmatch(r"0x[\da-fA-F]+", listed):
        raise CannotCheck(f'i2c-addresses.csv: "{listed}" is not an address such as 0x40')
    return [
        (f"the {driver} driver uses", sources.driver_address(project, driver)),
        ("i2c-addresses.csv gives", int(listed, 16)),
        *(("a note gives", int(text, 16)) for text in noted),
    ]


def _strapped(meter: Part) -> int:
    """A1 and A0 each give two bits of the address, by which of these four pins they are tied to."""
    straps = [meter.nets.get(pin) for pin in ("GND", "VS", "SDA", "SCL")]
    if meter.nets.get("A1") not in straps or meter.nets.get("A0") not in straps:
        raise CannotCheck(f"{METER}'s A1 and A0 must each be tied to GND, VS, SDA or SCL")
    return METER_BASE_ADDRESS + 4 * straps.index(meter.nets["A1"]) + straps.index(meter.nets["A0"])


def _programmed(project: Path) -> int:
    """The DAC's address is in its EEPROM, and a part number such as MCP4728A1 orders another."""
    numbers = " ".join(row["part_number"] for row in sources.table(project, "parts.csv"))
    option = re.search(r"MCP4728A([0-7])", numbers)
    return DAC_BASE_ADDRESS + (int(option[1]) if option else 0)
