"""The proto files, their generated code and core's results and settings all agree."""

import subprocess
import sys
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import get_args, get_type_hints

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lithodes import Assessment
from lithodes.advice.from_numbers import OflNumbers
from lithodes.diagnostics.comparison import results as comparison_results
from lithodes.diagnostics.jitter import results as jitter_results
from lithodes.diagnostics.posterior.results import Posterior
from lithodes.diagnostics.posterior.settings import McmcSettings
from lithodes.diagnostics.profile import results as profile_results
from lithodes.diagnostics.residuals import results as residuals_results
from lithodes.diagnostics.retro import results as retro_results
from lithodes.diagnostics.review import results as review_results
from lithodes.diagnostics.reweighting import results as reweighting_results
from lithodes.diagnostics.self_test import results as self_test_results
from lithodes.management.closed_loop.settings import ClosedLoopSettings
from lithodes.management.projection.results import Projection
from lithodes.management.projection.settings import ProjectionSettings
from lithodes.management.results import Tac
from lithodes.management.season.results import Season
from lithodes.records.catch_at_size.results import CatchAtSize
from lithodes.records.catch_at_size.settings import CatchAtSizeSettings
from lithodes.records.cpue import results, settings
from lithodes.records.discards.results import Discards
from lithodes.records.discards.settings import DiscardSettings
from lithodes.survey.smoother import Smoothed, SmoothOptions
from lithodes_services.rpc import v1
from lithodes_services.rpc.settings import to_method, to_options
from lithodes_services.rpc.v1 import calculations_pb2, cpue_pb2, discards_pb2, service_pb2
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_services.rpc.v1.survey_pb2 import SmootherSettings as SmootherMessage


def dataclasses_in(hint):
    return [hint] if is_dataclass(hint) else [o for h in get_args(hint) for o in dataclasses_in(h)]


@pytest.mark.parametrize(
    ("field", "result"),
    {
        "assessment": Assessment,
        "projection": Projection,
        "tac": Tac,
        "season": Season,
        "smoothed": Smoothed,
        "discards": Discards,
        "catch_at_size": CatchAtSize,
        "cpue": results.StandardizedIndex,
        "soak": results.SoakStandardized,
        "depletion": results.Catchabilities,
        "retrospective": retro_results.Retrospective,
        "jitter": jitter_results.Jitter,
        "profile": profile_results.Profile,
        "self_test": self_test_results.SelfTest,
        "residuals": residuals_results.Residuals,
        "reweighting": reweighting_results.Reweighting,
        "comparison": comparison_results.Comparison,
        "posterior": Posterior,
        "review": review_results.Review,
    }.items(),
)
def test_a_result_has_the_fields_of_its_message(field, result):
    pairs = [(result, Run.DESCRIPTOR.fields_by_name[field].message_type)]
    for kind, message in pairs:
        assert {one.name for one in fields(kind)} == set(message.fields_by_name), kind
        for name, own in message.fields_by_name.items():
            hint = get_type_hints(kind)[name]
            if type(None) in get_args(hint) and not own.is_repeated:
                assert own.has_presence, own.full_name
            pairs += {(one, own.message_type) for one in dataclasses_in(hint)} - set(pairs)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (ProjectionSettings, calculations_pb2.ProjectionSettings),
        (SmoothOptions, SmootherMessage),
        (DiscardSettings, discards_pb2.DiscardSettings),
        (CatchAtSizeSettings, discards_pb2.CatchAtSizeSettings),
        (settings.Cleaning, cpue_pb2.CleaningSettings),
        (settings.Standardization, cpue_pb2.CpueSettings),
        (settings.SoakStandardization, cpue_pb2.SoakSettings),
        (settings.Depletion, cpue_pb2.DepletionSettings),
        (OflNumbers, service_pb2.OflNumbers),
    ],
)
def test_every_setting_can_be_sent(model, message):
    names = set(message.DESCRIPTOR.fields_by_name)
    if "rows" in names:
        names = names - {"rows"} | set(cpue_pb2.CleaningSettings.DESCRIPTOR.fields_by_name)
    assert names == set(model.model_fields)


@pytest.mark.parametrize(
    ("kind", "model"),
    {
        "retro": retro_results.RetroSettings,
        "jitter": jitter_results.JitterSettings,
        "profile": profile_results.ProfileSettings,
        "simulate": self_test_results.SelfTestSettings,
        "residuals": residuals_results.ResidualSettings,
        "reweight": reweighting_results.ReweightSettings,
        "mcmc": McmcSettings,
        "closed_loop": ClosedLoopSettings,
        "review": review_results.ReviewSettings,
    }.items(),
)
def test_a_diagnostic_takes_every_setting_but_where_it_runs(kind, model):
    request = calculations_pb2.Calculation.DESCRIPTOR.fields_by_name[kind].message_type
    names = set(request.fields_by_name["settings"].message_type.fields_by_name)
    assert names == set(model.model_fields) - {"workers", "scheduler"}


_NAMES = st.text("abc", min_size=1)
_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-(2**62), 2**62) | st.floats() | st.text("aé1"),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(_NAMES, inner, max_size=3),
)


@given(st.dictionaries(_NAMES, _VALUES, max_size=4))
def test_a_plugins_options_keep_their_order_and_types(options):
    assert repr(to_options(to_method(options))) == repr(options)


@pytest.mark.slow
def test_the_generated_code_matches_the_proto_files(tmp_path):
    script = Path(__file__).parents[3] / "proto" / "generate.py"
    subprocess.run([sys.executable, script, tmp_path], check=True)
    kept = Path(v1.__file__).parent
    assert {path.name: path.read_text() for path in tmp_path.glob("*.py*")} == {
        path.name: path.read_text() for path in kept.glob("*.py*")
    }
