from pathlib import Path

from lithodes_plugins.stocks.simulation.documents import simulated_tables

if __name__ == "__main__":
    for path, text in simulated_tables():
        (Path(__file__).parents[1] / path).write_text(text, encoding="utf-8")
        print(f"Wrote {path}")
