"""Checks that a file from `harvestnode simulate --frames` keeps a region's duty, dwell, bandwidth and power.

It shares no code and no table with HarvestNode. Exit codes: 0 every rule is kept, 1 one is broken, 2 bad input.
"""
from __future__ import annotations

import argparse
import bisect
import itertools
import json
import math
import sys
from collections import defaultdict
from typing import Iterator, NamedTuple


class Band(NamedTuple):
    low_mhz: float
    high_mhz: float
    duty: float
    eirp_dbm: float


# docs/reference/regions.md names the sources. Europe states its power as ERP, which is 2.15 dB under EIRP.
BANDS = {
    "eu868": [
        Band(863, 865, 0.001, 16.15), Band(865, 868, 0.01, 16.15), Band(868, 868.6, 0.01, 16.15),
        Band(868.7, 869.2, 0.001, 16.15), Band(869.4, 869.65, 0.1, 29.15), Band(869.7, 870, 0.01, 16.15),
    ],
    "us915": [Band(902, 928, 1, 36)],
    "au915": [Band(915, 928, 1, 30)],
    "as923": [Band(915, 928, 0.01, 16)],
}
HOUR_S = 3600
DWELL_S = 0.4
WIDE_HZ = 500_000
LEAST_CHANNELS = 8  # One of LoRaWAN's blocks of channels.
FULL_HOPPING_CHANNELS = 50
ROUNDING = 2e-6
MOST_SHOWN = 20

# The 99% bandwidth over the nominal one, from the spectrum of random chirps. From SF9 on it is 1.
SPREAD = {5: 1.19, 6: 1.11, 7: 1.05, 8: 1.05}


class Frame(NamedTuple):
    line: int
    sender: str
    start_s: float
    frequency_hz: float
    bandwidth_hz: float
    factor: int
    power_dbm: float
    stated_s: float
    air_s: float


class Breach(NamedTuple):
    rule: str
    line: int
    detail: str


def time_on_air(size: int, factor: int, bandwidth_hz: float, has_crc: bool) -> float:
    """The SX1262's formula at coding rate 4/5 with an explicit header. The preamble has 8 symbols, or 12 at SF5 and SF6."""
    symbol_s = 2**factor / bandwidth_hz
    bits_per_symbol = factor - 2 if symbol_s > 0.016 else factor
    lead, extra_bits = (12 + 6.25, 20) if factor < 7 else (8 + 4.25, 28)
    bits = max(0, 8 * size + 16 * has_crc - 4 * factor + extra_bits)
    return (lead + 8 + 5 * math.ceil(bits / (4 * bits_per_symbol))) * symbol_s


def read_frame(line: int, text: str) -> Frame:
    fields = json.loads(text)
    names = "time_s", "frequency_hz", "bandwidth_hz", "spreading_factor", "power_dbm", "airtime_s"
    for name in names:
        if type(fields[name]) not in (int, float) or not math.isfinite(fields[name]):
            raise ValueError(f"{name} must be a number")
    start_s, frequency_hz, bandwidth_hz, factor, power_dbm, stated_s = (fields[name] for name in names)
    if fields["direction"] not in ("up", "down") or factor not in range(5, 13) or bandwidth_hz <= 0:
        raise ValueError("needs a direction of up or down, a spreading_factor from 5 to 12, and a bandwidth_hz above zero")

    # A LoRaWAN gateway sends no CRC, and a receiver board does.
    is_up, size = fields["direction"] == "up", len(bytes.fromhex(fields["hex"]))
    choices = [time_on_air(size, factor, bandwidth_hz, has_crc) for has_crc in ([True] if is_up else [True, False])]
    air_s = min(choices, key=lambda seconds: abs(seconds - stated_s))
    sender = "node" if is_up else f"receiver {fields.get('receiver', 1)}"
    return Frame(line, sender, start_s, frequency_hz, bandwidth_hz, factor, power_dbm, stated_s, air_s)


def read_frames(path: str) -> list[Frame]:
    frames = []
    with open(path, encoding="utf-8-sig") as file:
        for line, text in enumerate(file, 1):
            try:
                frames += [read_frame(line, text)] if text.strip() else []
            except KeyError as error:
                raise ValueError(f"line {line}: {error} is missing") from error
            except (ValueError, TypeError, OverflowError) as error:
                raise ValueError(f"line {line}: not a frame: {error}") from error
    if not frames:
        raise ValueError("holds no frames")
    return sorted(frames, key=lambda frame: frame.start_s)


def grouped(frames: list[Frame], key) -> dict:
    groups = defaultdict(list)
    for frame in frames:
        groups[key(frame)].append(frame)
    return groups


def busiest(frames: list[Frame], window_s: float) -> tuple[float, Frame]:
    """The most time on air in any window, and the frame that opens it. Some busiest window always opens with a frame."""
    starts = [frame.start_s for frame in frames]
    before = [0, *itertools.accumulate(frame.air_s for frame in frames)]

    def filled(first: int) -> float:
        end_s = starts[first] + window_s
        last = bisect.bisect_left(starts, end_s) - 1
        return before[last] - before[first] + min(frames[last].air_s, end_s - starts[last])

    first = max(range(len(frames)), key=filled)
    return filled(first), frames[first]


def band_of(frame: Frame, region: str) -> Band | None:
    return next((band for band in BANDS[region] if band.low_mhz <= frame.frequency_hz / 1e6 < band.high_mhz), None)


def must_hop(frame: Frame, region: str) -> bool:
    return region in ("us915", "au915") and frame.bandwidth_hz < WIDE_HZ


def most_power_dbm(frame: Frame, region: str, band: Band, gain_dbi: float, channels: int) -> float:
    if region != "us915":
        return band.eirp_dbm - gain_dbi

    # Only full hopping is free of the limit on spectral density. The two lower figures are LoRaMac-node's.
    socket_dbm = 26 if not must_hop(frame, region) else 30 if channels >= FULL_HOPPING_CHANNELS else 21
    return socket_dbm - max(0, gain_dbi - 6)


def check_frame(frame: Frame, region: str, gain_dbi: float, channels: int) -> Iterator[Breach]:
    if abs(frame.air_s - frame.stated_s) > ROUNDING:
        yield Breach("airtime", frame.line, f"says {frame.stated_s} s, and takes {frame.air_s:.6f} s")
    if (region == "as923" or must_hop(frame, region)) and frame.air_s > DWELL_S:
        yield Breach("dwell", frame.line, f"lasts {frame.air_s:.4f} s")
    if region == "as923" and frame.bandwidth_hz > 125_000:
        yield Breach("bandwidth", frame.line, "is wider than 125 kHz")

    band = band_of(frame, region)
    half_hz = SPREAD.get(frame.factor, 1) * frame.bandwidth_hz / 2
    low_mhz, high_mhz = (frame.frequency_hz - half_hz) / 1e6, (frame.frequency_hz + half_hz) / 1e6
    if band is None or low_mhz < band.low_mhz or high_mhz > band.high_mhz:
        yield Breach("bandwidth", frame.line, f"occupies {low_mhz:.4f} to {high_mhz:.4f} MHz, which no sub-band holds")
    elif frame.power_dbm > (most_dbm := most_power_dbm(frame, region, band, gain_dbi, channels)) + ROUNDING:
        yield Breach("power", frame.line, f"has {frame.power_dbm} dBm, where {most_dbm:.2f} are allowed")


def check_hopping(channels: dict[float, list[Frame]]) -> Iterator[Breach]:
    """47 CFR 15.247: 0.4 s on a channel in 20 s, or with under 50 channels in 0.4 s for each of them."""
    frames = list(itertools.chain(*channels.values()))
    if len(channels) < min(LEAST_CHANNELS, len(frames)):
        yield Breach("hopping", frames[0].line, f"and other narrow frames use {len(channels)} channels, and need {LEAST_CHANNELS}")
    window_s = DWELL_S * min(max(len(channels), LEAST_CHANNELS), FULL_HOPPING_CHANNELS)
    for used_s, first in (busiest(own, window_s) for own in channels.values()):
        if used_s > DWELL_S + ROUNDING:
            yield Breach("dwell", first.line, f"opens {window_s:.1f} s in which its channel is used for {used_s:.3f} s")


def judge(frames: list[Frame], region: str, gain_dbi: float) -> tuple[list[dict], list[Breach]]:
    uses, breaches = [], []
    for sender, own in grouped(frames, lambda frame: frame.sender).items():
        channels = grouped([frame for frame in own if must_hop(frame, region)], lambda frame: frame.frequency_hz)
        breaches += check_hopping(channels)
        breaches += [breach for frame in own for breach in check_frame(frame, region, gain_dbi, len(channels))]
        breaches += [
            Breach("overlap", later.line, f"starts before line {earlier.line} has ended")
            for earlier, later in zip(own, own[1:]) if later.start_s < earlier.start_s + earlier.air_s - ROUNDING
        ]
        for band, inside in grouped([frame for frame in own if band_of(frame, region)], lambda frame: band_of(frame, region)).items():
            used_s, first = busiest(inside, HOUR_S)
            if used_s > band.duty * HOUR_S + ROUNDING:
                breaches.append(Breach("duty", first.line, f"opens an hour with {used_s:.3f} s on the air, of {band.duty * HOUR_S:g} s"))
            uses.append({
                "sender": sender, "band_mhz": [band.low_mhz, band.high_mhz], "frames": len(inside),
                "duty": used_s / HOUR_S, "duty_limit": band.duty, "longest_s": max(frame.air_s for frame in inside),
                "widest_hz": max(frame.bandwidth_hz for frame in inside), "most_dbm": max(frame.power_dbm for frame in inside),
            })
    return uses, sorted(breaches, key=lambda breach: breach.line)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("frames")
    parser.add_argument("--region", required=True, choices=BANDS)
    parser.add_argument("--antenna-gain-db", type=float, default=2.15, help="in dBi; a dipole's by default")
    parser.add_argument("--json", action="store_true")
    given = parser.parse_args()
    try:
        uses, breaches = judge(read_frames(given.frames), given.region, given.antenna_gain_db)
    except (OSError, ValueError) as error:
        print(f"{given.frames}: {error}", file=sys.stderr)
        return 2

    if given.json:
        print(json.dumps({"uses": uses, "breaches": [breach._asdict() for breach in breaches]}))
    else:
        for use in uses:
            print("{sender}, {band_mhz[0]} to {band_mhz[1]} MHz: {frames} frames, at most {duty:.3%} of an hour (limit {duty_limit:.1%}), "
                  "{longest_s:.3f} s, {widest_hz} Hz and {most_dbm} dBm".format(**use))
        for breach in breaches[:MOST_SHOWN]:
            print(f"{breach.rule}: line {breach.line} {breach.detail}")
        print(f"Breaches of {given.region}: {len(breaches)}")
    return 1 if breaches else 0


if __name__ == "__main__":
    sys.exit(main())
