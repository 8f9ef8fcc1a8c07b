import pytest

from lithodes.errors import NoAdviceError
from lithodes.kinds.solving import solve_f_msy, solve_f_ofl
from lithodes_plugins.control_rules import Tier3

RULE = Tier3()


@pytest.mark.parametrize(
    ("f_msy", "status", "f_ofl", "tolerance"),
    [
        pytest.param(0.51441153, 0.78806391, 0.3932755, 1e-7, id="western Aleutians 2025"),
        pytest.param(0.18, 0.34, 0.048, 5e-4, id="St Matthew 2021"),
    ],
)
def test_published_level_b_cases(f_msy, status, f_ofl, tolerance):
    assert solve_f_ofl(RULE, f_msy, lambda f: status) == ("b", pytest.approx(f_ofl, abs=tolerance))


@pytest.mark.parametrize(
    ("status", "level", "f"),
    [(1.0001, "a", 0.6), (1.0, "b", 0.6), (0.2500001, "b", 0.1), (0.25, "c", 0)],
)
def test_the_edges_of_each_level(status, level, f):
    assert solve_f_ofl(RULE, 0.6, lambda _: status) == (level, pytest.approx(f, abs=1e-6))


def test_f_ofl_agrees_with_its_own_status_where_fixed_point_steps_would_diverge():
    # f = (1.0 - 2 f - 0.1) / 0.9
    assert solve_f_ofl(RULE, 1.0, lambda f: 1.0 - 2 * f) == (
        "b",
        pytest.approx(0.9 / 2.9, abs=1e-11),
    )


def test_a_stock_above_b_msy_only_without_fishing_is_at_level_b():
    assert solve_f_ofl(RULE, 0.5, lambda f: 1.1 - f)[0] == "b"


@pytest.mark.parametrize(
    ("condition", "message"),
    [(lambda f: -0.1 - f, "even with no directed"), (lambda f: 0.1, "no F up to")],
)
def test_a_target_that_cannot_be_met_is_an_error(condition, message):
    with pytest.raises(NoAdviceError, match=message):
        solve_f_msy(condition)
