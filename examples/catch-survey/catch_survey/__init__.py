"""A catch-survey analysis (Collie and Sissenwine 1983), as an outside plugin."""

from pathlib import Path

from catch_survey.model import CatchSurvey
from lithodes.hooks import BundledStock, hookimpl
from lithodes.kinds import Method


@hookimpl
def lithodes_methods() -> list[type[Method]]:
    return [CatchSurvey]


@hookimpl
def lithodes_stocks() -> list[BundledStock]:
    summary = "An invented king crab stock, with simulated surveys."
    return [BundledStock("catch-survey-demo", summary, Path(__file__).with_name("stock"))]
