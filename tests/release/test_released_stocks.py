from pathlib import Path

import pytest

import lithodes

STOCKS = Path(__file__).with_name("stocks")
# What 0.1.0 gave. It shows that the format keeps its meaning, not that the value is right.
OBJECTIVE = 284.0670818008102


@pytest.mark.parametrize(("folder", "added"), [("stock", 0), ("scenario", 10)])
def test_a_released_folder_gives_the_same_objective_at_its_starts(folder, added):
    result = lithodes.assess(STOCKS / "0.1.0" / folder, fit=False)
    assert result.simulated
    assert result.objective == pytest.approx(OBJECTIVE + added, rel=1e-9)
