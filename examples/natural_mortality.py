"""How the demonstration stock's advice depends on natural mortality, by scenarios in Python."""

import tempfile
from pathlib import Path

import lithodes

SCENARIO = 'format = 1\nbase = "aigkc-east"\nmale.natural_mortality.rate.start = {rate}\n'

print("A demonstration on partly simulated data, not advice.")
for rate in (0.18, 0.22):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "stock.toml").write_text(SCENARIO.format(rate=rate), encoding="utf-8")
        result = lithodes.assess(folder)
    if result.converged and result.advice:
        print(f"M = {rate}: OFL {result.advice.ofl:,.0f} {result.biomass_unit}")
