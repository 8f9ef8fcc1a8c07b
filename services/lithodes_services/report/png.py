"""Writes a figure's pixels as PNG. Pillow tries every filter on every row, and is slower."""

import struct
import zlib

import numpy as np
from numpy.typing import NDArray

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_RGBA, _LESS_THE_ROW_ABOVE = 6, 2
_METRES_PER_INCH = 0.0254


def _chunk(kind: bytes, content: bytes) -> bytes:
    check = zlib.crc32(kind + content)
    return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", check)


def png_of(pixels: NDArray[np.uint8], dpi: float, comment: str) -> bytes:
    """The pixels are rows by columns by red, green, blue and opacity."""
    height, width, _ = pixels.shape
    flat, rows = pixels.reshape(height, -1), np.empty((height, 1 + 4 * width), np.uint8)
    rows[:, 0], rows[0, 1:] = _LESS_THE_ROW_ABOVE, flat[0]
    np.subtract(flat[1:], flat[:-1], out=rows[1:, 1:])
    density = round(dpi / _METRES_PER_INCH)
    chunks = [
        _chunk(b"IHDR", struct.pack(">IIBBxxx", width, height, 8, _RGBA)),
        _chunk(b"tEXt", b"Comment\0" + comment.encode("latin-1", "replace")) if comment else b"",
        _chunk(b"pHYs", struct.pack(">IIB", density, density, 1)),
        _chunk(b"IDAT", zlib.compress(rows.data, zlib.Z_BEST_SPEED)),
        _chunk(b"IEND", b""),
    ]
    return b"".join([_SIGNATURE, *chunks])
