"""Uniform fields in GRIB 1, which GDAL 3.10 wrongly multiplies by their binary scale."""

import mmap
from pathlib import Path


def uniform_values(path: Path) -> list[float | None]:
    """For each message, its one value if it has no others. Empty unless the file is all GRIB 1."""
    found: list[float | None] = []
    with path.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as data:
        start = data.find(b"GRIB")
        while start >= 0:
            end = start + int.from_bytes(data[start + 4 : start + 7])
            if data[start + 7 : start + 8] != b"\x01" or data[end - 4 : end] != b"7777" or end <= start:
                return []
            section = start + 8
            optional, decimal = data[section + 7], _signed(data[section + 26 : section + 28])
            for _ in range(1 + (optional >> 6).bit_count()):  # past the product, the grid and the bitmap
                section += int.from_bytes(data[section : section + 3])
            bits, reference = data[section + 10], data[section + 6 : section + 10]
            found.append(None if bits else _ibm_float(reference) / 10**decimal)
            start = data.find(b"GRIB", end)
    return found


def _signed(pair: bytes) -> int:
    return (int.from_bytes(pair) & 0x7FFF) * (-1 if pair[0] >> 7 else 1)


def _ibm_float(word: bytes) -> float:
    return int.from_bytes(word[1:]) * 16.0 ** ((word[0] & 0x7F) - 70) * (-1 if word[0] >> 7 else 1)
