"""Puts files on disk all together or not at all.

Nothing here uses `tempfile`. On Windows, a file from one of its folders stays private to its
author wherever it is moved, and it searches for hours in a folder that may not be written to.
"""

import errno
import os
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

# A virus scanner or a folder's synchronization holds a file for a moment.
_TRIES, _SECONDS_BETWEEN_TRIES = 6, 0.1


def unused_name(folder: Path) -> Path:
    return folder / f".lithodes-{os.urandom(6).hex()}"


def try_writing_in(folder: Path) -> None:
    """Raises what writing would. Permissions do not tell of a read-only disk."""
    (probe := unused_name(folder)).touch(exist_ok=False)
    _quietly(probe.unlink)


def lies_within(path: Path, other: Path) -> bool:
    """Or is it, under any name: through a link, in other capitals, or by another drive letter."""
    own = path.resolve()
    for one in (own, *own.parents):
        with suppress(OSError):
            # Some network drives give every file the number 0.
            if one.stat().st_ino and one.samefile(other):
                return True
    return own.is_relative_to(other.resolve())


def move(source: Path, target: Path, name: str) -> None:
    """Windows refuses while a program has either file open. An error calls the file `name`."""
    for tries_left in reversed(range(_TRIES)):
        try:
            source.replace(target)
            return
        except PermissionError as failure:
            if not tries_left:
                problem = (
                    f"{name} is open in another program, such as Excel or Word, or is protected. "
                    "Close it and try again; no file was changed"
                )
                raise PermissionError(failure.errno, problem) from None
        time.sleep(_SECONDS_BETWEEN_TRIES)


def replace_files(earlier: Iterable[Path], files: Mapping[Path, bytes]) -> None:
    """Write `files` in their order, and remove the `earlier` ones. A failure changes nothing."""
    targets, set_aside = list(files), []
    with ExitStack() as undo:
        staged = {file: _stage(file, content, undo) for file, content in files.items()}
        # The last step is never undone, so its file is replaced without a moment's absence.
        for file in dict.fromkeys([*earlier, *targets]):
            if file not in targets[-1:] and (file.is_file() or file.is_symlink()):
                set_aside.append(aside := unused_name(file.parent))
                move(file, aside, file.name)
                undo.callback(_quietly, move, aside, file, file.name)
        for file in targets:
            move(staged[file], file, file.name)
            if file != targets[-1]:
                undo.callback(_quietly, file.unlink)
        undo.pop_all()
    for aside in set_aside:
        _quietly(aside.unlink)


def _stage(file: Path, content: bytes, undo: ExitStack) -> Path:
    """Beside its place, where it gets the permissions of any new file there."""
    if file.is_dir():
        raise IsADirectoryError(errno.EISDIR, f"{file.name} is a folder")
    for folder in reversed([one for one in file.parents if not one.exists()]):
        folder.mkdir(exist_ok=True)
        undo.callback(_quietly, folder.rmdir)
    staged = unused_name(file.parent)
    undo.callback(_quietly, staged.unlink)
    staged.write_bytes(content)
    return staged


def _quietly(tidy: Callable[..., object], *arguments: object) -> None:
    with suppress(OSError):
        tidy(*arguments)
