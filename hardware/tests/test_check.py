"""Breaks a copy of the project in one place at a time, and expects the check to say so."""

import io
import os
import shutil
import tempfile
import unittest
from pathlib import Path
from unittest import mock

from checks import addresses, budget, footprints, panel, parts, simulation, wiring
from checks.run import Check, run

PROJECT = Path(__file__).resolve().parents[2]
PRESETS = "host-sim/Scenarios/Boards/BoardPreset.cs"
# "Out of interval" tells a bench that ran to its end from one on which ngspice gave up.
NEVER_LEAVES_THE_PUMP = "seconds until the charger leaves its pump: it did not happen.*out of interval"
needs_ngspice = unittest.skipUnless(shutil.which("ngspice"), "ngspice is not installed")


class BrokenProject(unittest.TestCase):
    def setUp(self) -> None:
        self.project = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.project)
        for folder in ("hardware", "host-sim/Scenarios", "shared/Node/Plans", "shared/Devices", "host-sim/Weather"):
            shutil.copytree(PROJECT / folder, self.project / folder, ignore=shutil.ignore_patterns("bin", "obj", "pictures"))

    def edit(self, pattern: str, old: str, new: str) -> None:
        (path,) = self.project.glob(pattern)
        text = path.read_text(encoding="utf-8")
        self.assertIn(old, text)
        path.write_text(text.replace(old, new), encoding="utf-8")

    def edit_sheet(self, sheet: str, old: str, new: str) -> None:
        self.edit(f"hardware/schematic/{sheet}.kicad_sch", old, new)

    def keep_bench(self, name: str) -> None:
        for bench in self.project.glob("hardware/spice/*.cir"):
            if bench.stem != name:
                bench.unlink()

    def failures(self, check: Check) -> str:
        output = io.StringIO()
        self.assertEqual(1, run(self.project, output, [check]))
        return "\n".join(line for line in output.getvalue().splitlines() if line.startswith("FAIL"))

    def assert_fails(self, check: Check, complaint: str) -> None:
        self.assertIn(complaint, self.failures(check))

    def test_the_unbroken_copy_passes(self) -> None:
        output = io.StringIO()
        checks = [wiring.check, addresses.check, parts.check, footprints.check, budget.check, panel.check]
        self.assertEqual(0, run(self.project, output, checks), output.getvalue())

    def test_a_wrong_pin_in_the_firmware(self) -> None:
        self.edit(PRESETS, "[Pin.RadioBusy] = 6,", "[Pin.RadioBusy] = 21,")
        self.assert_fails(wiring.check, "RadioBusy on GPIO 21, which does not reach U9.BUSY")

    def test_two_wires_swapped_in_the_schematic(self) -> None:
        for old, new in (('"SPI_MOSI"', '"SWAP"'), ('"SPI_MISO"', '"SPI_MOSI"'), ('"SWAP"', '"SPI_MISO"')):
            self.edit_sheet("radio", old, new)
        self.assert_fails(wiring.check, "SpiMosi on GPIO 11, which does not reach U9.MOSI")

    def test_a_part_moved_off_its_wires(self) -> None:
        self.edit_sheet("radio", '(lib_id "harvestnode:R") (at 60.96 ', '(lib_id "harvestnode:R") (at 62.23 ')
        self.assert_fails(wiring.check, "RadioSelect has no resistor to +3V3")

    def test_a_wrong_address_in_a_driver(self) -> None:
        self.edit("shared/Devices/*/Ina228.cs", "Address = 0x40", "Address = 0x41")
        self.assert_fails(addresses.check, "the Ina228 driver uses the address 0x41, and the INA228 answers at 0x40")

    def test_a_wrong_address_in_the_table(self) -> None:
        self.edit("hardware/i2c-addresses.csv", "0x52", "0x51")
        self.assert_fails(addresses.check, "i2c-addresses.csv gives the address 0x51")

    def test_a_wrong_address_in_a_note(self) -> None:
        self.edit_sheet("sensors", "0x40", "0x44")
        self.assert_fails(addresses.check, "a note gives the address 0x44")

    def test_a_dac_ordered_with_another_address(self) -> None:
        self.edit("hardware/parts.csv", "MCP4728-E/UN", "MCP4728A1-E/UN")
        self.assert_fails(addresses.check, "the MCP4728 answers at 0x61")

    def test_part_numbers_of_other_parts(self) -> None:
        for old, new in (("INA228AIDGSR", "INA226AIDGSR"), ("07511KL", "07510KL"), ("1H221J", "1H222J")):
            self.edit("hardware/parts.csv", old, new)
        for complaint in ("U5 is INA228, which INA226", "R15 is 511k, which", "C28 is 220p, which"):
            self.assert_fails(parts.check, complaint)

    def test_a_pin_renumbered_on_a_sheet(self) -> None:
        self.edit_sheet("radio", '(number "11"', '(number "13"')
        self.assert_fails(wiring.check, "radio.kicad_sch and the library give harvestnode:Wio-SX1262 different pins")

    def test_the_modulator_with_q_on_its_i_input(self) -> None:
        for old, new in (('"BBPI"', '"SWAP"'), ('"BBPQ"', '"BBPI"'), ('"SWAP"', '"BBPQ"')):
            self.edit_sheet("front-end", old, new)
        self.assert_fails(wiring.check, "U11.VOUTA does not reach U12.BBPI")

    def test_a_stale_pin_table(self) -> None:
        self.edit("hardware/pins.csv", "16,none,none,32", "16,none,none,13")
        self.assert_fails(wiring.check, "pins.csv gives 13 for test_load on esp32-classic")

    def test_a_value_changed_only_in_the_schematic(self) -> None:
        self.edit_sheet("regulator", '"511k"', '"560k"')
        self.assert_fails(parts.check, "R15 is 511k, and the schematic has 560k")

    def test_a_part_missing_from_the_list(self) -> None:
        self.edit("hardware/parts.csv", "Q1 Q2 Q3,3", "Q1 Q2,2")
        self.assert_fails(parts.check, "Q3 is not in parts.csv")

    def test_a_simulator_that_leaves_the_budget(self) -> None:
        self.edit("host-sim/Scenarios/Boards/ReferenceNode.cs", "AwakeWatts = 0.244", "AwakeWatts = 0.1")
        self.assert_fails(budget.check, "the simulator's AwakeWatts is 0.1,")

    def test_a_total_that_is_not_the_sum_of_its_draws(self) -> None:
        self.edit("hardware/power-draws.csv", "U9,127 mA", "U9,137 mA")
        self.assert_fails(budget.check, "power-totals.csv's figure for single-chip burst is 0.708,")

    def test_a_cut_schematic(self) -> None:
        self.edit_sheet("store", "(lib_symbols", "((lib_symbols")
        self.assert_fails(parts.check, "store.kicad_sch: the brackets do not balance")

    def test_a_part_without_a_footprint(self) -> None:
        self.edit_sheet("store", '"Diode_SMD:D_SMA"', '""')
        self.assert_fails(footprints.check, "D1 has no footprint")

    def test_an_unknown_footprint(self) -> None:
        self.edit_sheet("store", "D_SMA", "D_SMX")
        self.assert_fails(footprints.check, "D1's footprint Diode_SMD:D_SMX is in neither")

    def test_a_footprint_with_another_number_of_pads(self) -> None:
        self.edit_sheet("start", "SOT-23-5", "SOT-23-6")
        self.assert_fails(footprints.check, "U13's pins and the pads of Package_TO_SOT_SMD:SOT-23-6 differ in 6")

    def test_a_pad_misnumbered_in_our_own_footprint(self) -> None:
        self.edit("hardware/schematic/*.pretty/Seeed*", '(pad "12"', '(pad "13"')
        self.assert_fails(footprints.check, "U9's pins and the pads of harvestnode:Seeed_Wio-SX1262 differ in 12, 13")

    def test_a_footprint_of_another_size(self) -> None:
        self.edit_sheet("start", "C_1210_3225Metric", "C_0805_2012Metric")
        self.assert_fails(footprints.check, "C29 is ordered in size 1210")

    def test_a_footprint_changed_only_in_the_root_sheet(self) -> None:
        self.edit_sheet("harvestnode", "Diode_SMD:D_SMA", "")
        self.assert_fails(footprints.check, "the root sheet and the store sheet give D1 different footprints")

    def test_a_list_of_footprints_that_kicad_contradicts(self) -> None:
        library = self.project / "kicad/Diode_SMD.pretty"
        library.mkdir(parents=True)
        (library / "D_SMA.kicad_mod").write_text('(footprint "D_SMA" (pad "1") (pad "2") (pad "3") (pad ""))', encoding="utf-8")
        with mock.patch.dict(os.environ, KICAD_FOOTPRINT_DIR=str(library.parent)):
            self.assert_fails(footprints.check, "KiCad's Diode_SMD:D_SMA differ in pad 3")
            self.assert_fails(footprints.check, "KiCad's library has no RF_Module:ESP32-S3-WROOM-1")

    def test_a_panel_too_large_for_the_charger(self) -> None:
        self.edit_sheet("harvester", '"PeakAmps" "55.1m"', '"PeakAmps" "180m"')
        self.edit_sheet("harvester", '"OpenVolts" "2.76"', '"OpenVolts" "5.53"')
        self.assert_fails(panel.check, "the panel gives 0.401 W")
        self.assert_fails(panel.check, "the open panel has 5.53 V")

    def test_a_simulator_that_harvests_the_absolute_maximum(self) -> None:
        self.edit("host-sim/Weather/Harvester.cs", "= 0.25;", "= 0.51;")
        self.assert_fails(panel.check, "the simulator's converter takes 0.51 W")

    @needs_ngspice
    def test_a_start_switch_whose_body_diode_feeds_the_store(self) -> None:
        self.keep_bench("cold-start")
        for old, new in (('(name "S"', '(name "SWAP"'), ('(name "D"', '(name "S"'), ('(name "SWAP"', '(name "D"')):
            self.edit_sheet("start", old, new)
        self.assert_fails(simulation.check, "hours until the node starts: 1")

    @needs_ngspice
    def test_a_detector_above_the_supervisor_starts_the_regulator_on_an_empty_store(self) -> None:
        self.keep_bench("cold-start")
        self.edit("hardware/spice/models.lib", "v(VDD,VSS) - 2.8", "v(VDD,VSS) - 4.0")
        self.assert_fails(simulation.check, "hours until the node starts: it did not happen")

    @needs_ngspice
    def test_a_low_threshold_lets_the_detectors_undefined_output_close_the_switch(self) -> None:
        self.keep_bench("dim-start")
        self.edit_sheet("start", "AO3404A", "AO3400A")
        failures = self.failures(simulation.check)
        self.assertRegex(failures, f"U13 high: {NEVER_LEAVES_THE_PUMP}")
        self.assertNotIn("U13 low", failures)

    @needs_ngspice
    def test_a_pull_up_too_weak_to_hold_the_switch_open(self) -> None:
        self.keep_bench("dim-start")
        self.edit_sheet("start", '"10M"', '"10000M"')
        self.assertRegex(self.failures(simulation.check), f"U13 high: {NEVER_LEAVES_THE_PUMP}")

    @needs_ngspice
    def test_a_switch_that_only_its_pull_up_opens(self) -> None:
        self.keep_bench("start-pulses")
        self.edit_sheet("start", "(xy 132.08 45.72) (xy 132.08 48.26)", "(xy 132.08 46.99) (xy 132.08 48.26)")
        self.assert_fails(simulation.check, "least volts on the charger: 0.")

    @needs_ngspice
    def test_a_first_capacitor_too_small_for_the_detectors_delays(self) -> None:
        self.keep_bench("start-pulses")
        self.edit_sheet("start", '"Derated" "60u"', '"Derated" "10u"')
        failures = self.failures(simulation.check)
        self.assertIn("least volts on the charger: 1.", failures)
        self.assertIn("most volts on the charger: 3.", failures)

    @needs_ngspice
    def test_a_first_capacitor_that_leaks(self) -> None:
        self.keep_bench("dim-start")
        self.edit_sheet("start", '"Leakage" "0.4u"', '"Leakage" "8u"')
        self.assert_fails(simulation.check, "seconds until the charger leaves its pump: it did not happen")

    @needs_ngspice
    def test_a_boot_and_wake_of_three_seconds_do_not_last_the_night(self) -> None:
        self.keep_bench("night")
        self.edit("host-sim/Scenarios/BoardSettings.cs", "WakeSeconds = 0.3,", "WakeSeconds = 2,")
        failures = self.failures(simulation.check)
        self.assertIn("every wake full: volts in the store at dawn: 2.9", failures)
        self.assertIn("three wakes of four short: joules used: 48.", failures)

    def test_a_wake_time_that_the_check_cannot_read(self) -> None:
        self.edit("host-sim/Scenarios/BoardSettings.cs", "WakeSeconds = 0.3,", "WakeSeconds = Estimate,")
        self.assert_fails(simulation.check, "BoardSettings.cs gives WakeSeconds a number 0 times")

    @needs_ngspice
    def test_a_store_with_too_much_resistance(self) -> None:
        self.keep_bench("peaks")
        self.edit_sheet("store", '"ESR" "20m"', '"ESR" "100m"')
        self.assert_fails(simulation.check, "least volts at the supervisor in the boot peak: 2.")

    @needs_ngspice
    def test_a_supervisor_with_too_little_hysteresis(self) -> None:
        self.keep_bench("hysteresis")
        self.edit_sheet("harvester", '"2.21M"', '"1.8M"')
        self.assert_fails(simulation.check, "the store's voltage at a restart over the simulator's: 0.9")
