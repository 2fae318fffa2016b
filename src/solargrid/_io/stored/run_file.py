"""``run.json``: how an atlas was made, and which files belong to it."""

import hashlib
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from solargrid._errors import InputError


def write_run_file(record: Mapping[str, object], path: Path) -> None:
    # Escaped to ASCII, so that it opens alike whatever encoding the reader assumes.
    path.write_text(json.dumps(_as_json(record), indent=2, allow_nan=False) + "\n", encoding="ascii")


def _as_json(value: object) -> object:
    if isinstance(value, Mapping):
        return {str(key): _as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_json(item) for item in value]
    if hasattr(value, "tolist"):
        return _as_json(value.tolist())
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if value is None or isinstance(value, str | int | float) else str(value)


def read_run_file(path: Path, newest_version: int) -> dict[str, Any]:
    try:
        record = json.loads(path.read_bytes())
        newer = record["format_version"] > newest_version
    except (OSError, ValueError, TypeError, KeyError) as error:
        raise InputError(
            f"{path} is damaged or was not written by solargrid. Run `solargrid map` again, or remove it."
        ) from error
    if newer:
        raise InputError(
            f"{path} has format version {record['format_version']}, but this solargrid reads up to "
            f"{newest_version}. Upgrade solargrid."
        )
    return record


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
