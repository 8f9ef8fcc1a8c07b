"""Worked cases of the control rule and the ABC, from the assessments that print their inputs."""

import pytest

from lithodes.kinds.solving import solve_f_ofl
from lithodes_plugins.abc_rules.rules import Buffer, PStar
from lithodes_plugins.control_rules.tiers import Tier3


def test_the_western_aleutians_in_2023_within_the_rounding_of_f35():
    def f_ofl(f35):
        return solve_f_ofl(Tier3(), f35, lambda _: 4.57482 / 4.98184)[1]

    assert f_ofl(0.55) == pytest.approx(0.500, abs=5e-4)
    assert f_ofl(0.545) < 0.4957 < f_ofl(0.555)


@pytest.mark.parametrize(("ofl", "sigma", "abc"), [(1794, 0.06, 1791), (874, 0.17, 870)])
def test_the_aleutian_p_star_in_2012(ofl, sigma, abc):
    assert round(PStar(extra_sd=sigma).abc(ofl, 0.0)) == abc


@pytest.mark.parametrize(("ofl", "abc"), [(91, 68), (93, 70), (114, 85.3)])
def test_the_pribilof_buffer_within_the_rounding_of_the_ofl(ofl, abc):
    rule = Buffer(buffer=0.25)
    assert rule.abc(ofl - 0.5, None) < abc < rule.abc(ofl + 0.5, None)
