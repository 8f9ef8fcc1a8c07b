"""Each of GMACS's options, switched on in a real case, against what GMACS then printed."""

import json
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from tests.support.gmacs import SHARED, edited_case, needs_shared, positions, trial_values

import lithodes
from lithodes.advice.ofl import AdviceModel
from lithodes.engine.model import Model
from lithodes.errors import Place
from lithodes.kinds.starts import Starts

pytestmark = [needs_shared, pytest.mark.slow]

# GMACS 2.20.22 or 2.20.32, whichever reads the case, evaluated once at `trial_values`.
OPTIONS = json.loads(Path(__file__).with_name("options.json").read_text())
MIDPOINTS = np.arange(27.5, 135, 5)
AROUND_FEMALE_MATURING = (
    "given maturing of females, row 1, class 1",
    "controls of natural mortality 1, relative",
)


def variant(name, tmp_path):
    return edited_case(OPTIONS[name]["case"], OPTIONS[name]["changes"], tmp_path / "case")


@pytest.mark.parametrize("name", OPTIONS)
def test_the_likelihood_and_advice_are_gmacs_own(name, tmp_path):
    theirs = OPTIONS[name]
    # Through a written folder, which shows that its settings say all that the files do.
    stock = lithodes.import_gmacs(variant(name, tmp_path), tmp_path / "stock")
    model = Model(stock)
    x, _ = model.space.start_from(Starts(Place(name), trial_values(theirs["case"], model)))
    ours = Counter(dict.fromkeys(theirs["likelihood"], 0.0))
    for term in model.terms(x):
        ours[term.component] += term.value
    assert ours == pytest.approx(theirs["likelihood"], abs=0.01)
    _, advice = AdviceModel(model.history, stock.settings.advice).solve(x)
    assert {key: advice[key] for key in theirs["advice"]} == pytest.approx(
        theirs["advice"], rel=1e-3
    )


def test_a_given_growth_matrix_applies_in_its_own_block(tmp_path):
    """GMACS crashes on this, so the expected values are the ones in the file."""
    later = [[0.3, 0.6, 0.1], [0, 0.4, 0.6], [0, 0, 1]]
    changes = {
        "growth of males, block group": 5,
        "given growth of males, row 3, class 3": f"1 {' '.join(map(str, np.ravel(later, 'F')))}",
    }
    model = Model(lithodes.read_stock(edited_case("smbkc-2026", changes, tmp_path / "case")))

    def from_smallest(year):
        return model.compiled(model.history.rates.growth("male", year)[:, 0])(model.space.start)

    assert from_smallest(2020) == pytest.approx([0.1761, 0.7052, 0.1187])
    assert from_smallest(2021) == pytest.approx(later[0])


@pytest.mark.parametrize(
    ("kind", "lines", "chances"),
    [
        (3, [0.3] + [0.9] * 21, [0.3] * 22),
        (2, [50, 0.1], 1 / (1 + np.exp((MIDPOINTS - 50) / 2500))),
    ],
)
def test_estimated_maturing_has_only_its_first_parameter_as_in_gmacs(
    kind, lines, chances, tmp_path
):
    """Worked by hand from what GMACS's source does with each type."""
    added = " ".join(f"{start} 0 100 0 0 1 3 0 0 0 0 0 0 1" for start in lines)
    changes = {
        "maturing of females, type": kind,
        "maturing of females, block group": 0,
        "growth of females parameter 3, random walk sigma": f"1 {added}",
    }
    folder = edited_case("snow-2024", changes, tmp_path / "case")
    # Every year's row has the same name, so the given values go by their lines.
    control = folder / "snow.ctl"
    where = positions(SHARED / "snow-2024")
    first, end = (where[name][1] - 1 for name in AROUND_FEMALE_MATURING)
    text = control.read_text(encoding="latin-1").split("\n")
    control.write_text("\n".join(text[:first] + text[end:]), encoding="latin-1")
    model = Model(lithodes.read_stock(folder))
    maturing = model.compiled(model.history.rates.molt("female", 2000).maturing)
    assert maturing(model.space.start) == pytest.approx(chances)
