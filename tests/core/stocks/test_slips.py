import shutil
from pathlib import Path

import pytest

import lithodes

EXAMPLE = Path(__file__).parents[3] / "examples/small-stock"


def warnings_after(folder, file, old, new):
    shutil.copytree(EXAMPLE, folder := folder / "stock")
    lines = (folder / file).read_text().splitlines()
    (folder / file).write_text("\n".join(new if one.startswith(old) else one for one in lines))
    return " ".join(lithodes.assess(folder, fit=False).warnings)


@pytest.mark.parametrize(
    ("file", "old", "new", "warning"),
    [
        ("catch.csv", "landed,2022", "", "taken as closed: pot in 2022."),
        ("catch.csv", "landed,2024", "", "no row of catch in 2024"),
        ("catch.csv", "landed,2024", "landed,2024,", "landings of 2024 are blank"),
        ("catch.csv", "landed,2024", "landed,2024,1358000", "units: catch.landed in 2024"),
        ("indices.csv", "survey,2024", "survey,2024,5.846", "units: indices.survey in 2024"),
        ("stock.toml", "cv = 0.1", "cv = 10", "5 or more: indices.survey."),
        ("stock.toml", "cv = 0.03", "cv = 5", "5 or more: catch.landed."),
        ("stock.toml", "handling_mortality", "", "all their discards die: pot."),
        ("stock.toml", "size_breaks", "size_breaks = [80, 95, 110, 125, 140, 155]", "size_breaks"),
    ],
)
def test_a_likely_slip_is_named(tmp_path, file, old, new, warning):
    assert warning in warnings_after(tmp_path, file, old, new)


def test_sound_data_bring_no_warning():
    (warning,) = lithodes.assess(EXAMPLE).warnings
    assert "simulated" in warning


def test_a_scenario_cannot_free_a_fixed_number_by_accident(tmp_path):
    settings = f'format = 1\nbase = "{EXAMPLE}"\nmale.natural_mortality.rate.start = 0.18'
    (tmp_path / "stock.toml").write_text(settings)
    with pytest.raises(lithodes.InputError, match=r"natural_mortality\.rate: the base fixes this"):
        lithodes.read_stock(tmp_path)
