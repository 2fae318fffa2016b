"""The hidden folder in which an output is built, and the steps that put it in place."""

import contextlib
import errno
import glob
import os
import secrets
import shutil
import sys
import time
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path

_SUFFIX = ".solargrid-partial"
_PATIENCE = 60  # seconds to wait for a turn, which is only a few renames


@contextlib.contextmanager
def staging_folder(target: Path) -> Iterator[Path]:
    """An empty folder on the target's disk, removed afterwards. Clears what killed runs left there."""
    home = _home(target)
    home.mkdir(parents=True, exist_ok=True)
    with taking_turns(target):
        pass
    # Not tempfile.mkdtemp: its private permissions would stay with the results.
    root = home / f"{_prefix(home, target)}{secrets.token_hex(4)}{_SUFFIX}"
    try:
        (root / "new").mkdir(parents=True)
        with (root / "lock").open("wb", buffering=0) as lock:
            if sys.platform != "win32":
                import fcntl

                with contextlib.suppress(OSError):  # some network drives have no locks
                    fcntl.flock(lock, fcntl.LOCK_EX)
            lock.write(b"held")
            yield root / "new"
    finally:
        if not (root / "old").exists():  # else it holds earlier results that the next run puts back
            try:
                shutil.rmtree(root, ignore_errors=True)
            finally:  # in case Ctrl-C cut that short
                shutil.rmtree(root, ignore_errors=True)


@contextlib.contextmanager
def taking_turns(target: Path) -> Iterator[None]:
    """No other run changes the folder meanwhile, and what killed runs did to it has been undone."""
    lock = _lock_folder(target) if target.is_dir() else None
    try:
        for home in (target, target.parent):
            for leftover in home.glob(f"{glob.escape(_prefix(home, target))}{'[0-9a-f]' * 8}{_SUFFIX}"):
                _clear_abandoned(leftover, target)
        yield
    finally:
        if lock is not None:
            os.close(lock)


def become(staging: Path, target: Path) -> bool:
    """Rename the whole folder, unless the target exists or another run is quicker to make it."""
    if target.exists():
        return False
    try:
        staging.rename(target)
    except OSError:
        if not target.exists():
            raise
        return False
    return True


def replace_file(staged: Path, target: Path, stale: Sequence[Path]) -> None:
    """The stale files go first, so that they are never seen beside the new one."""
    aside = {file: staged.parent.parent / f"stale-{number}" for number, file in enumerate(stale)}
    try:
        for file, place in aside.items():
            shutil.move(file, place)
        staged.replace(target)
    finally:
        for file, place in aside.items():
            if staged.exists() and place.exists():
                shutil.move(place, file)


def swap_in(staging: Path, target: Path, stale: Sequence[str]) -> None:
    """Move the staged files into the folder ``target``; if any step fails, put everything back."""
    # File by file, because the folder may hold the user's own files or be someone's working directory.
    root, names = staging.parent, sorted(file.name for file in staging.iterdir())
    (root / "names").write_text("\n".join(names), encoding="utf-8")
    try:
        (root / "old").mkdir()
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


def _prefix(home: Path, target: Path) -> str:
    """Of the staging folders in ``home`` that are this target's, and no other's."""
    if home == target:
        return "."
    name = target.name
    return f".{name}." if len(name) <= 40 else f".{name[:40]}{zlib.crc32(os.fsencode(name)):08x}."


def _lock_folder(folder: Path) -> int:
    """A descriptor whose closing, or the end of the process, frees the folder and leaves no file behind."""
    deadline = time.monotonic() + _PATIENCE
    while (descriptor := _try_lock(folder)) is None:
        if time.monotonic() > deadline:
            raise OSError(errno.EBUSY, os.strerror(errno.EBUSY))
        time.sleep(0.02)
    return descriptor


def _try_lock(folder: Path) -> int | None:
    if sys.platform == "win32":
        try:
            return os.open(folder / ".solargrid-lock", os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
        except (FileExistsError, PermissionError):  # the latter while the last holder's is being deleted
            return None
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        return None
    except OSError:  # some network drives have no locks
        pass
    return descriptor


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
        if not lock.exists() or not lock.stat().st_size:  # it may be only just starting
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
