"""How large an input may be. Each limit is far above real use."""

from lithodes.errors import InputError, Place

MAX_FILE_BYTES = 100_000_000
MAX_SETTINGS_BYTES = 20_000_000
"""For `stock.toml` and GMACS files."""
MAX_UNPACKED_BYTES = 300_000_000
MAX_ROWS = 2_000_000
MAX_RECORDS = 100_000
"""For tables that are validated row by row, as a stock's are."""
MAX_COLUMNS = 1_000
MAX_CELLS = 30_000_000


def require_within(size: int, limit: int, unit: str, place: Place) -> None:
    if size > limit:
        raise InputError(f"the file is over the limit of {limit:,} {unit}", place)
