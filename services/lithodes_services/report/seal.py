"""Tells a Word file that is just as we wrote it from one that may hold someone's work.

The seal is the zip file's comment: a checksum of all that comes before it. Saving the file, in any
program, drops the comment or changes the bytes.
"""

import hashlib
import io
import zipfile
from pathlib import Path

_LEAD = b"Lithodes "
_LENGTH = len(_LEAD) + 64


def _seal_for(content: bytes) -> bytes:
    return _LEAD + hashlib.sha256(content[:-_LENGTH]).hexdigest().encode()


def sealed(document: bytes) -> bytes:
    """Its members lose their times too, so that the same contents give the same file."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(document)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            new.writestr(zipfile.ZipInfo(name), old.read(name), zipfile.ZIP_DEFLATED, 1)
        new.comment = bytes(_LENGTH)
    content = file.getvalue()
    return content[:-_LENGTH] + _seal_for(content)


def is_untouched(file: Path) -> bool:
    content = file.read_bytes() if file.is_file() else b""
    return content.endswith(_seal_for(content))
