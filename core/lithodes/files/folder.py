"""A stock's files, on disk or sent by a caller."""

from collections.abc import Mapping
from pathlib import Path

from lithodes.errors import InputError, Place
from lithodes.files.text import decode

MAX_FILE_BYTES = 20_000_000


def _require_small(size: int, file: str) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"the file is over the limit of {MAX_FILE_BYTES:,} bytes", Place(file))


def read_bytes(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise InputError("there is no such file", Place(str(path)))
        _require_small(path.stat().st_size, str(path))
        return path.read_bytes()
    except OSError as failure:
        raise InputError(f"cannot be read: {failure.strerror}", Place(str(path))) from None


class Folder:
    """Files by name. This class holds only what it was given, so it never reads the disk."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self.files = dict(files)

    def has(self, name: str) -> bool:
        return name in self.files

    def label(self, name: str) -> str:
        """How an error names the file."""
        return name

    def content(self, name: str) -> bytes:
        if name not in self.files:
            raise InputError("there is no such file", Place(self.label(name)))
        _require_small(len(self.files[name]), self.label(name))
        return self.files[name]

    def text(self, name: str) -> str:
        return decode(self.content(name), self.label(name))


class DiskFolder(Folder):
    """A folder on disk. `files` collects what has been read, ready to send to a server."""

    def __init__(self, path: Path) -> None:
        super().__init__({})
        self.path = path

    def _find(self, name: str) -> Path:
        # Most of these folders are made on Windows, with its slashes and its disregard of case.
        path = self.path / name.replace("\\", "/")
        try:
            if not path.exists():
                alike = [
                    one for one in path.parent.iterdir() if one.name.lower() == path.name.lower()
                ]
                return alike[0] if len(alike) == 1 else path
        except OSError:
            pass  # Reading it will name the fault.
        return path

    def has(self, name: str) -> bool:
        try:
            return self._find(name).is_file()
        except OSError:
            return False

    def label(self, name: str) -> str:
        return str(self.path / name)

    def content(self, name: str) -> bytes:
        if name not in self.files:
            self.files[name] = read_bytes(self._find(name))
        return self.files[name]
