"""Zip archives, whose members are unpacked only when asked for, and only into a temporary folder."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
import threading
import weakref
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from solargrid._errors import InputError
from solargrid._types import FilePath

MOST_MEMBERS = 50_000
# Zips that are one document: Excel and OpenDocument workbooks.
_DOCUMENTS = {"[Content_Types].xml", "mimetype"}
_UNPACK = "Unpack it yourself, and give the files that you need."


def is_archive(path: FilePath) -> bool:
    """Whether a file is a zip of other files, whatever it is called. A damaged one counts."""
    with Path(path).open("rb") as stream:
        if stream.read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
            return False
    try:
        with zipfile.ZipFile(path) as file:
            return _DOCUMENTS.isdisjoint(file.namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return Path(path).suffix.lower() not in (".xlsx", ".xlsm", ".ods")


def is_clutter(name: str) -> bool:
    """Whether a path inside an archive or a folder is something that the system or an editor left there."""
    parts = PurePosixPath(name).parts
    return any(re.match(r"\.(?!\.$)|~\$|(__MACOSX|Thumbs\.db|desktop\.ini)$", part) for part in parts)


class Archive:
    """The files in a zip. At most ``limit`` bytes are unpacked from it, counting those of zips inside it.

    What was unpacked is removed by `close` or a ``with`` block, or else when the archive is no longer used.
    """

    def __init__(self, path: FilePath, limit: int, *, inside: tuple[Archive, str] | None = None) -> None:
        self.path, self.limit, self._inside = Path(path), limit, inside
        self.name: str = inside[0].label(inside[1]) if inside else self.path.name
        with self._opened() as file:
            entries = [(_name(entry), entry) for entry in file.infolist()]
        if len(entries) > MOST_MEMBERS:
            raise InputError(f"{self.name} holds more than the limit of {MOST_MEMBERS:,} files. {_UNPACK}")
        files = [(name, entry) for name, entry in entries if name[-1:] not in "/" and not is_clutter(name)]
        self._entries = dict(sorted(files, key=lambda pair: pair[0]))
        if len(self._entries) < len(files):
            raise InputError(f"{self.name} holds two files of the same name. {_UNPACK}")
        self._unpacked: dict[str, Path] = {}
        self._folders: dict[str, Path] = {}
        self._spent, self._lock = 0, threading.RLock()
        self._temporary: list[Path] = []
        weakref.finalize(self, _remove, self._temporary, os.getpid())

    def __reduce__(self) -> tuple[object, ...]:
        return (Archive.inner, self._inside) if self._inside else (Archive, (self.path, self.limit))

    def __enter__(self) -> Archive:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def members(self) -> list[str]:
        """The paths of its files, sorted, with / between folders."""
        return list(self._entries)

    def label(self, member: str) -> str:
        """A member, for a message."""
        return f"{self.name}:{PurePosixPath(member).name}"

    def size(self, member: str) -> int:
        """In bytes, unpacked. No more than this is ever read, whatever the packed data hold."""
        return self._entries[member].file_size

    def checksum(self, member: str) -> int:
        """The CRC-32 of its unpacked bytes."""
        return self._entries[member].CRC

    def unpack(self, member: str) -> Path:
        """A copy under the member's own file name, beside those unpacked from the same folder."""
        with self._lock:
            if member not in self._unpacked:
                entry = self._entries[member]
                # Python's other decompressors expand a block whole, however large it turns out.
                if entry.flag_bits & 1 or entry.compress_type not in (0, zipfile.ZIP_DEFLATED):
                    how = "has a password" if entry.flag_bits & 1 else "is packed in an unusual way"
                    raise InputError(f"{self.name} {how}. {_UNPACK}")
                self._spend(entry.file_size)
                with self._opened() as file, file.open(entry) as packed:
                    with (target := self._target(member)).open("wb") as copy:
                        shutil.copyfileobj(packed, copy, 2**20)
                    self._unpacked[member] = target
            return self._unpacked[member]

    def inner(self, member: str) -> Archive:
        """A zip inside this one."""
        if self._inside:
            raise InputError(f"{self.name} is a zip inside a zip, and holds yet another. {_UNPACK}")
        return Archive(self.unpack(member), self.limit, inside=(self, member))

    def require_within_limit(self) -> None:
        """For an archive that another library is to read in place."""
        self._spend(total := sum(map(self.size, self.members)))
        self._spend(-total)

    def close(self) -> None:
        with self._lock:
            _remove(self._temporary, os.getpid())
            self._unpacked, self._folders, self._spent = {}, {}, 0

    def _spend(self, size: int) -> None:
        if self._inside:
            self._inside[0]._spend(size)
        elif self._spent + size > self.limit:
            raise InputError(
                f"{self.name} unpacks to more than the limit of {self.limit / 1e6:,.0f} MB. {_UNPACK}"
            )
        self._spent += size

    def _target(self, member: str) -> Path:
        """Folders are numbered and names made plain, so that no name can lead out of the temporary folder."""
        if not self._temporary:
            inside = self.path.parent if self._inside else None
            self._temporary.append(Path(tempfile.mkdtemp(prefix="solargrid-", dir=inside)))
        folder, _, name = member.rpartition("/")
        name = re.sub(
            r'[\x00-\x1f<>:"|?*]|[. ]$|^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))', "_", name, flags=re.I
        )
        if folder not in self._folders:
            self._folders[folder] = Path(tempfile.mkdtemp(dir=self._temporary[0]))
        target = self._folders[folder] / name
        # Two names can be one to the file system, as when they differ only in case.
        return Path(tempfile.mkdtemp(dir=self._temporary[0]), name) if target.exists() else target

    @contextmanager
    def _opened(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self.path) as file:
                yield file
        except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError) as error:
            raise InputError(f"{self.name} is a damaged or incomplete zip. Fetch it again.") from error
        except OSError as error:
            raise InputError(
                f"{self.name} cannot be unpacked into {tempfile.gettempdir()} ({error.strerror}). {_UNPACK}"
            ) from error


def _name(entry: zipfile.ZipInfo) -> str:
    name = entry.filename.replace("\\", "/")
    if entry.flag_bits & 0x800:
        return name
    try:  # macOS and Linux write UTF-8 without saying so
        return name.encode("cp437").decode()
    except UnicodeError:
        return name


def _remove(folders: list[Path], owner: int) -> None:
    while folders and os.getpid() == owner:  # a forked process leaves its parent's files alone
        shutil.rmtree(folders.pop(), ignore_errors=True)
