"""A stock's files, on disk or sent by a caller."""

import copy
import hashlib
import posixpath
from collections.abc import Mapping
from pathlib import Path, PureWindowsPath
from typing import Self

from lithodes.errors import InputError, Place
from lithodes.files.limits import MAX_FILE_BYTES, MAX_SETTINGS_BYTES, require_within
from lithodes.files.text import decode


def _require_small(size: int, file: str) -> None:
    require_within(size, MAX_FILE_BYTES, "bytes", Place(file))


def read_bytes(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise InputError("there is no such file", Place(str(path)))
        _require_small(path.stat().st_size, str(path))
        return path.read_bytes()
    except OSError as failure:
        raise InputError(f"cannot be read: {failure.strerror}", Place(str(path))) from None


def is_table(file: str) -> bool:
    return file.lower().endswith((".csv", ".tsv", ".xlsx")) and not file.startswith((".", "~"))


class Folder:
    """Files by name. This class holds only what it was given, so it never reads the disk."""

    def __init__(self, files: Mapping[str, bytes], labels: Mapping[str, str] | None = None) -> None:
        self.files = dict(files)
        self.unread = set(files)
        self.checksums: dict[str, str] = {}
        """The SHA-256 of each file that has been read whole, by its `source`."""
        self._labels = labels or {}
        self._within = ""
        self._stand_ins: dict[str, bytes] = {}

    def _key(self, name: str) -> str:
        # Most of these folders are made on Windows.
        within = "" if PureWindowsPath(name).is_absolute() else self._within
        return posixpath.normpath(posixpath.join(within, name.replace("\\", "/")))

    def within(self, relative: str) -> Self:
        """Another folder, by its path from this one. The two share `files`."""
        other = copy.copy(self)
        other._within = self._key(relative)
        return other

    def names(self) -> list[str]:
        here = posixpath.dirname(self._key("file"))
        return [posixpath.basename(key) for key in self.files if posixpath.dirname(key) == here]

    def folders(self) -> list[str]:
        """Those directly within this one that hold files."""
        here, holding = posixpath.dirname(self._key("file")), map(posixpath.dirname, self.files)
        within = {one for one in holding if one and posixpath.dirname(one) == here}
        return sorted(map(posixpath.basename, within))

    def has(self, name: str) -> bool:
        return self._key(name) in self.files

    def label(self, name: str) -> str:
        """How an error names the file."""
        return self._labels.get(self._key(name), self._key(name))

    def source(self, name: str) -> str:
        """How a result names the file: alike on every machine, and on a server."""
        key = self._key(name)
        return "/".join(key.split("/")[-2:]) if PureWindowsPath(key).root else key

    def peek(self, name: str, size: int) -> bytes:
        """The start of a file that is not input, or nothing if it cannot be read."""
        return self.files.get(self._key(name), b"")[:size]

    def stand_in(self, name: str, content: bytes) -> None:
        """What a server is to be sent in place of a file that is not input."""
        self._stand_ins[self._key(name)] = content

    def to_send(self) -> dict[str, bytes]:
        return {**self.files, **{k: v for k, v in self._stand_ins.items() if k not in self.files}}

    def content(self, name: str) -> bytes:
        content = self._content(name)
        self.checksums[self.source(name)] = hashlib.sha256(content).hexdigest()
        return content

    def _content(self, name: str) -> bytes:
        if not self.has(name):
            raise InputError("there is no such file", Place(self.label(name)))
        _require_small(len(self.files[self._key(name)]), self.label(name))
        self.unread.discard(self._key(name))
        return self.files[self._key(name)]

    def beginning(self, name: str, size: int) -> bytes:
        return self._content(name)[:size]

    def text(self, name: str) -> str:
        content = self.content(name)
        require_within(len(content), MAX_SETTINGS_BYTES, "bytes", Place(self.label(name)))
        return decode(content, self.label(name))


class DiskFolder(Folder):
    """A folder on disk. `files` collects what has been read, ready to send to a server."""

    def __init__(self, path: Path, shown_as: str | None = None) -> None:
        super().__init__({})
        self.path = path
        self._shown = Path(shown_as or path)
        self._name = shown_as

    @staticmethod
    def _listing(directory: Path) -> list[Path]:
        try:
            return sorted((one for one in directory.iterdir() if one.is_file()), key=str)
        except (OSError, ValueError):  # No path can hold a NUL.
            return []

    def _find(self, name: str) -> Path | None:
        """As on Windows, a name may differ from the file's in case alone."""
        path = self.path / self._key(name)
        alike = [one for one in self._listing(path.parent) if one.name.lower() == path.name.lower()]
        return path if path in alike else alike[0] if len(alike) == 1 else None

    def names(self) -> list[str]:
        return [one.name for one in self._listing(self.path / self._within)]

    def folders(self) -> list[str]:
        return sorted(one.name for one in (self.path / self._within).glob("[!.]*") if one.is_dir())

    def has(self, name: str) -> bool:
        return self._find(name) is not None

    def label(self, name: str) -> str:
        return str(self._shown / self._key(name))

    def source(self, name: str) -> str:
        return posixpath.normpath(posixpath.join(self._name or "", super().source(name)))

    def peek(self, name: str, size: int) -> bytes:
        try:
            with (self.path / self._key(name)).open("rb") as file:
                return file.read(size)
        except OSError:
            return b""

    def _content(self, name: str) -> bytes:
        key = self._key(name)
        if key not in self.files:
            self.files[key] = read_bytes(self._find(name) or self.path / key)
        return self.files[key]

    def beginning(self, name: str, size: int) -> bytes:
        """Only this much of the file is kept for a server."""
        start = self.files[self._key(name)] = self._content(name)[:size]
        return start
