"""The hidden folder in which an output is built, and the step that puts it in place."""

import contextlib
import glob
import os
import secrets
import shutil
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

_SUFFIX = ".solargrid-partial"


@contextlib.contextmanager
def staging_folder(target: Path) -> Iterator[Path]:
    """An empty folder on the target's disk, removed afterwards. Clears what killed runs left there."""
    home = _home(target)
    home.mkdir(parents=True, exist_ok=True)
    prefix = f".{target.name[:40]}."
    for leftover in home.glob(f"{glob.escape(prefix)}{'[0-9a-f]' * 8}{_SUFFIX}"):
        _clear_abandoned(leftover, target)
    # Not tempfile.mkdtemp: its private permissions would stay with the results.
    root = home / f"{prefix}{secrets.token_hex(4)}{_SUFFIX}"
    try:
        (root / "new").mkdir(parents=True)
        with (root / "lock").open("wb") as lock:
            if sys.platform != "win32":
                import fcntl

                with contextlib.suppress(OSError):  # some network drives have no locks
                    fcntl.flock(lock, fcntl.LOCK_EX)
            yield root / "new"
    finally:
        if not (root / "old").exists():  # else it holds earlier results that the next run puts back
            shutil.rmtree(root, ignore_errors=True)


def swap_in(staging: Path, target: Path, stale: Sequence[str]) -> None:
    """Move the staged files into ``target``; if any step fails, put everything back."""
    if not target.exists():
        staging.rename(target)
        return
    # File by file, because the folder may hold the user's own files or be someone's working directory.
    root, names = staging.parent, sorted(file.name for file in staging.iterdir())
    (root / "names").write_text("\n".join(names), encoding="utf-8")
    (root / "old").mkdir()
    try:
        for name in {*names, *stale}:
            if (target / name).is_file():
                (target / name).rename(root / "old" / name)
        for name in names:
            (staging / name).replace(target / name)
        (root / "old").rename(root / "replaced")
    except BaseException:
        _roll_back(root, target)
        raise


def sync(file: Path) -> None:
    """Wait until the file is on the disk: some systems only now report that it is full."""
    with file.open("rb+") as handle:
        os.fsync(handle.fileno())


def _home(target: Path) -> Path:
    """Beside the target, unless it is a folder that files cannot be renamed into from there."""
    if target.is_dir() and (os.path.ismount(target) or not os.access(target.parent, os.W_OK)):
        return target
    return target if target == Path.cwd() or target == Path.home() else target.parent


def _roll_back(root: Path, target: Path) -> None:
    if not (root / "old").exists():
        return
    for name in (root / "names").read_text(encoding="utf-8").splitlines():
        if not (root / "new" / name).exists() and (target / name).exists():
            (target / name).rename(root / "new" / name)
    for file in list((root / "old").iterdir()):
        file.replace(target / file.name)
    (root / "old").rmdir()


def _clear_abandoned(root: Path, target: Path) -> None:
    """Remove another run's folder, unless that run is alive: each step fails while it is."""
    with contextlib.suppress(OSError):
        lock = root / "lock"
        if not lock.exists():
            if time.time() - root.stat().st_mtime < 60:
                return
        elif sys.platform == "win32":
            lock.unlink()
        else:
            import fcntl

            with lock.open("rb+") as handle:
                fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        if target.is_dir():
            _roll_back(root, target)
        shutil.rmtree(root)
