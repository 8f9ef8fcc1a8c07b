"""The stocks that run with no set-up. Each is a folder here, named as its stock is."""

from pathlib import Path

from lithodes.hooks import BundledStock


def bundled_stocks() -> list[BundledStock]:
    """The comment on the first line of each `stock.toml` is its summary."""
    stocks = []
    for path in sorted(Path(__file__).parent.glob("*/stock.toml")):
        summary = path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")
        stocks.append(BundledStock(path.parent.name, summary, path.parent))
    return stocks
