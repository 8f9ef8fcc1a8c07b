"""The built-in plugins conform, and each mistake that an author is likely to make is caught."""

import math
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import lithodes_plugins
from lithodes import kinds, maths
from lithodes.conformance import ConformanceError, check_method, check_plugin
from lithodes.hooks import hookimpl
from lithodes.kinds.registry import installed
from lithodes.kinds.settings import Method

SIZE = {"start": 115, "bounds": [75, 165]}
SPREAD = {"start": 8, "bounds": [0.5, 40]}
INCREMENT = {"intercept": {"start": 30, "bounds": [20, 60]}, "decline": 0.1}
EXAMPLES = {
    "abc_rule": [{"type": "buffer", "buffer": 0.25}],
    "control_rule": [{"type": "tier4", "b_msy_years": [1990, 2000]}],
    "future_recruitment": [
        {"type": name, "lag": 8, "steepness": 0.7} for name in ("beverton_holt", "ricker")
    ],
    "growth": [
        {"type": "gamma_increment", "scale": SPREAD, **INCREMENT},
        {"type": "normal_increment", "sd": SPREAD, **INCREMENT},
        {"type": "normal_increment", "sd": SPREAD, "tails": "rescaled", **INCREMENT},
        {"type": "gamma_size", "scale": SPREAD, **INCREMENT},
        {"type": "gamma_size", "log_scale": -1, "power_law": {"log_factor": 0.5, "exponent": 0.93}},
        {"type": "von_bertalanffy", "l_infinity": 180, "k": 0.3, "log_sd_k": 0.2},
        {"type": "table", "rows": np.eye(5).tolist()},
    ],
    "molt_probability": [
        {"type": "by_class", "values": [1, 0.9, 0.7, 0.4, 0.1]},
        {"type": "declining_logistic", "size_50": SIZE, "cv": 0.1},
        {"type": "logistic", "size_50": SIZE, "width": SPREAD},
    ],
    "penalty": [{"type": name, "on": "x"} for name in installed().names("penalty")],
    "prior": [
        {"type": "beta", "a": 2, "b": 3},
        {"type": "gamma", "shape": 2, "rate": 3},
        {"type": "lognormal", "median": 1, "log_sd": 0.3},
        {"type": "normal", "mean": 1, "sd": 0.3},
    ],
    "recruit_sizes": [
        {"type": "by_class", "log_shares": [0, -1]},
        {"type": "gamma", "mean": SIZE, "scale": SPREAD, "classes": 3},
        {"type": "gamma_above_smallest", "mean": 20, "scale": 2, "classes": 3},
    ],
    "stock_recruit": [
        {"type": name, "log_unfished": 8, "steepness": 0.7} for name in ("beverton_holt", "ricker")
    ],
    "selectivity": [
        {"type": "ascending_normal", "sd": SPREAD, "peak": SIZE},
        {"type": "flat_topped", "left_sd": 9, "left_peak": SIZE, "right_sd": 9, "right_peak": 150},
        {"type": "spline", "knots": [90, 120, 150], "values": [0.2, 0.5, 0.7], "flat_ends": True},
        {
            "type": "stacked_logistic",
            "first_share": 0.3,
            "first_size_50": 90,
            "first_width": 5,
            "second_size_50": SIZE,
            "second_width": SPREAD,
        },
        {"type": "by_class", "values": [0.2, 0.7, 1]},
        {"type": "declining_logistic", "size_50": SIZE, "slope": 0.1, "smallest": [0.3]},
        {"type": "double_normal", "left_sd": SPREAD, "peak": SIZE, "right_sd": SPREAD},
        {"type": "logistic", "size_50": SIZE, "width": SPREAD, "one_at": 160},
        {"type": "logistic", "size_50": SIZE, "width": 5, "drop": {"above": 140, "multiple": 0.5}},
        {"type": "logistic_95", "size_50": SIZE, "size_95": 170},
        {"type": "logistic_to_largest", "slope": 0.1},
    ],
}


def test_every_built_in_plugin_conforms():
    examples = [
        installed().method(kind, one["type"])(**{k: v for k, v in one.items() if k != "type"})
        for kind, given in EXAMPLES.items()
        for one in given
    ]
    assert installed().problems == []
    check_plugin(lithodes_plugins, examples)


def faulty(base, **members):
    """A plugin with one parameter, `a`."""
    namespace = {"__doc__": "Faulty.", "__module__": __name__, "name": "faulty", **members}
    return type("Faulty", (base,), {"__annotations__": {"a": kinds.Estimable}, **namespace})


def curve(formula):
    return faulty(kinds.Selectivity, curve=lambda self, sizes: formula(self.a, sizes.midpoints))


def rule(**members):
    return faulty(installed().method("control_rule", "tier3"), **members)


def detached(a, sizes):
    """Right at the start, but a fit could never move it."""
    return sizes / 400 * (a if isinstance(a, float) else 0.5)


FAULTS = {
    "is not between 0 and 1": curve(lambda a, sizes: a * sizes),
    "has the shape": curve(lambda a, sizes: a * np.ones(3)),
    "is not finite": curve(lambda a, sizes: maths.log(a - sizes)),
    "branch with maths.where": curve(lambda a, sizes: sizes / (200 if a > 0 else 300)),
    "Write it with lithodes.maths": curve(lambda a, sizes: math.exp(-a) * sizes / 200),
    "no finite gradient in a": curve(lambda a, sizes: maths.sqrt(a - 0.5) + sizes / 200),
    "gradient of curve in a differs": curve(detached),
    "write curve": faulty(kinds.Selectivity),
    "give it a docstring": faulty(kinds.Selectivity, __doc__=None),
    "matrix sums to": faulty(kinds.Growth, matrix=lambda self, sizes: np.triu(np.ones((5, 5))) / 5),
    "shares sums to": faulty(kinds.RecruitSizes, shares=lambda self, sizes: np.full(5, 0.21)),
    "no lower for a close prediction": faulty(
        kinds.CompositionLikelihood,
        negative_log=lambda self, seen, expected, n: n * maths.total(seen * maths.log(expected)),
    ),
    "negative_log is not finite": faulty(
        kinds.CompositionLikelihood,
        negative_log=lambda self, seen, expected, n: maths.total(seen * maths.log(seen / expected)),
    ),
    "no finite gradient in values": faulty(
        kinds.Penalty, cost=lambda self, values: maths.sqrt(maths.total(values**2))
    ),
    "does not fall through zero": rule(f_msy_condition=lambda self, outlook, f: f - 0.2),
    "falls as the status rises": rule(share_of_f_msy=lambda self, level, status: 1 / (1 + status)),
    "abc is 1100": faulty(kinds.AbcRule, abc=lambda self, ofl, se: ofl + 100),
    "the same seed gives other": faulty(
        kinds.FutureRecruitment,
        generator=lambda *_: lambda mmb: np.random.default_rng().random(len(mmb[0])),
    ),
}


@pytest.mark.parametrize(("message", "method"), FAULTS.items(), ids=list(FAULTS))
def test_a_fault_is_named(message, method):
    options = {"on": "x"} if method.kind == "penalty" else {}
    with pytest.raises(ConformanceError, match=f"(?s){method.kind} 'faulty': .*{message}"):
        check_method(method(a=0.5, **options))


def test_a_parameter_is_tried_at_its_bounds():
    method = curve(lambda a, sizes: a * sizes / 200)
    check_method(method(a={"start": 0.5, "bounds": [0, 1]}))
    with pytest.raises(ConformanceError, match="when a is at its bound of 2"):
        check_method(method(a={"start": 0.5, "bounds": [0, 2]}))


def test_a_kink_at_a_midpoint_is_allowed():
    check_method(curve(lambda a, sizes: maths.minimum(sizes / a, 1.0))(a=120))


def test_a_plugin_must_be_installed_and_give_examples():
    def offering(method):
        return SimpleNamespace(lithodes_methods=hookimpl(lambda: [method]))

    with pytest.raises(ConformanceError, match="there is no selectivity 'faulty'"):
        check_plugin(offering(curve(detached)))
    with pytest.raises(ConformanceError, match="give an example with size_50, width"):
        check_plugin(offering(installed().method("selectivity", "logistic")))


def test_the_manual_lists_every_kind():
    manual = (Path(__file__).parents[3] / "docs/reference/plugin-kit.md").read_text()
    installed()
    ours = [base for base in Method.__subclasses__() if base.__module__.startswith("lithodes.")]
    assert len(ours) > 20
    for base in ours:
        assert re.search(rf"^\| `{base.kind}`.* \| `(\w+\.)?{base.__name__}` \|", manual, re.M)
