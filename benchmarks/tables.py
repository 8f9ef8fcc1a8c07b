"""CPU time and peak memory of reading large tables. Run it as `python benchmarks/tables.py`."""

import resource
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from lithodes.files.columns import load_columns

ROWS = (30_000, 300_000)
COUNTS = ("month", "block", "gear", "depth", "legal", "sublegal")


def write(path: Path, count: int) -> None:
    """Simulated pot lifts, in 12 columns."""
    random = np.random.default_rng(1)
    days = [date(1995, 1, 1) + timedelta(int(day)) for day in random.integers(10_000, size=count)]
    columns = {
        "year": [day.year for day in days],
        "date": days,
        "vessel": [f"V{one}" for one in random.integers(200, size=count)],
        "pot": list(range(count)),
        "soak": random.gamma(4, 3, count).round(1).tolist(),
        "latitude": random.uniform(51, 54, count).round(5).tolist(),
        **{name: random.poisson(20, count).tolist() for name in COUNTS},
    }
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    if path.suffix == ".csv":
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        return
    import openpyxl  # type: ignore[import-untyped, unused-ignore]

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(path)


def read(path: Path) -> None:
    start = time.process_time()
    table = load_columns(path)
    table.years()
    table.dates("date")
    table.text("vessel")
    for name in ("pot", "soak", "latitude", *COUNTS):
        table.amounts(name)
    seconds = time.process_time() - start
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{path.suffix:6}{len(table):9,} rows {seconds:6.2f} CPU s {megabytes:6.0f} MB")


def main() -> None:
    match sys.argv[1:]:
        case [path]:
            read(Path(path))
        case [path, count]:
            write(Path(path), int(count))
        case _:
            # A process for each step, so that the peak memory is the reader's own.
            with tempfile.TemporaryDirectory() as folder:
                for name in ("pots.csv", "pots.xlsx"):
                    command = [sys.executable, __file__, str(Path(folder, name))]
                    for rows in ROWS:
                        subprocess.run([*command, str(rows)], check=True)
                        subprocess.run(command, check=True)


if __name__ == "__main__":
    main()
