from pathlib import Path

from scripts.simulate_stocks.documents import simulated_tables

_STOCKS = Path(__file__).parents[2] / "plugins/lithodes_plugins/stocks"

if __name__ == "__main__":
    for path, text in simulated_tables():
        (_STOCKS / path).write_text(text, encoding="utf-8")
        print(f"Wrote {path}")
