"""Outputs that appear whole or not at all, and never in place of an input.

Everything is written in a hidden folder on the same disk, and renamed into place once complete.
"""

import contextlib
import errno
import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from solargrid._errors import InputError, OutputError, SolargridError
from solargrid._io.safe_writing.outcome import expect, outcome
from solargrid._io.safe_writing.sidecars import sidecars
from solargrid._io.safe_writing.staging import (
    become,
    replace_file,
    staging_folder,
    swap_in,
    sync,
    taking_turns,
)
from solargrid._types import FilePath


def check_target(path: FilePath, *, overwrite: bool, inputs: Iterable[object] = ()) -> None:
    """Refuse a file that may not be written. Inputs that are not paths are ignored."""
    path = Path(path)
    with _explained(path):
        if is_input(path, inputs):
            raise InputError(f"{path} is an input of this run and is never replaced. Choose another --out.")
        if path.is_dir():
            raise InputError(f"{path} is a folder, but a file of that name is to be written. Choose another.")
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not an ordinary file. Give --out the name of a file.")
        if path.exists() and not overwrite:
            raise InputError(
                f"{path} already exists. Add --overwrite (overwrite=True in Python) to replace it, "
                "or choose another --out."
            )
        blocker = next(parent for parent in path.absolute().parents if parent.exists())
        if not blocker.is_dir():
            raise InputError(f"{blocker} is a file, but a folder is needed there. Choose another --out.")


def is_input(path: Path, inputs: Iterable[object]) -> bool:
    paths = (Path(item) for item in inputs if isinstance(item, str | os.PathLike))
    return path.exists() and any(other.exists() and path.samefile(other) for other in paths)


@contextlib.contextmanager
def replacing_file(path: FilePath, *, overwrite: bool, inputs: Iterable[object] = ()) -> Iterator[Path]:
    """Yield a temporary path with the same file name; it becomes ``path`` if the block succeeds."""
    path, inputs = Path(path), tuple(inputs)
    check_target(path, overwrite=overwrite, inputs=inputs)
    with _explained(path), staging_folder(path.resolve()) as staging:
        temporary = staging / path.name
        yield temporary
        sync(temporary)
        check_target(path, overwrite=overwrite, inputs=inputs)  # it may have appeared meanwhile
        # A GIS keeps its files beside the name that it was given, which may be a link.
        names = {path.parent.resolve() / path.name, path.resolve()}
        stale = [name.parent / other for name in names for other in sidecars(name.parent, [name.name])]
        expect(path, {temporary: path})
        replace_file(temporary, path.resolve(), [file for file in stale if not is_input(file, inputs)])


@contextlib.contextmanager
def replacing_folder(
    path: FilePath,
    *,
    overwrite: bool,
    inputs: Iterable[object] = (),
    stale: Callable[[], Sequence[str]] = tuple,
) -> Iterator[Path]:
    """Yield an empty folder whose files move into ``path`` together if the block succeeds.

    Other files in ``path`` are left alone, except those that ``stale`` names, the earlier run's, and the
    sidecars of both. It is asked at the last moment, since another run may have finished meanwhile.
    """
    path, inputs = Path(path), tuple(inputs)
    target = path.resolve()
    with _explained(path), staging_folder(target) as staging:
        yield staging
        names = sorted(file.name for file in staging.iterdir())
        for name in names:
            sync(staging / name)
        expect(path, {staging / name: target / name for name in names})
        if become(staging, target):
            return
        with taking_turns(target):
            for name in names:
                check_target(path / name, overwrite=overwrite, inputs=inputs)
            doomed = [name for name in stale() if overwrite and not is_input(target / name, inputs)]
            beside = [
                name for name in sidecars(target, names + doomed) if not is_input(target / name, inputs)
            ]
            swap_in(staging, target, doomed + beside)


@contextlib.contextmanager
def _explained(path: Path) -> Iterator[None]:
    """Turn a failure to write into one message that names the user's path, not the temporary one."""
    try:
        yield
    except SolargridError:
        raise
    except Exception as error:
        if not isinstance(error, OSError) and not _from_file_library(error):
            raise
        raise OutputError(f"Cannot write {path}: {_cause(error, path)} {outcome()}") from error


def _from_file_library(error: Exception) -> bool:
    """GDAL and HDF5 report a full disk with exceptions of their own."""
    module = type(error).__module__
    return module.startswith(("rasterio._err", "pyogrio")) or (
        isinstance(error, RuntimeError) and any(word in str(error) for word in ("NetCDF:", "errno ="))
    )


def _cause(error: Exception, path: Path) -> str:
    code = error.errno if isinstance(error, OSError) else None
    reason = (
        os.strerror(code) if code and code > 0 else str(error).partition(". See previous")[0].rstrip(". ")
    )
    if code in (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY):
        return f"{reason}. Close any program that has it open, or choose another --out."
    if code in (errno.ENOSPC, errno.EDQUOT) or (not code and _is_nearly_full(path)):
        return "the disk is full. Free some space, or choose another --out."
    return f"{reason}. Check the name, and that the disk has room."


def _is_nearly_full(path: Path) -> bool:
    try:
        return shutil.disk_usage(next(p for p in path.absolute().parents if p.exists())).free < 20 * 2**20
    except OSError:
        return False
