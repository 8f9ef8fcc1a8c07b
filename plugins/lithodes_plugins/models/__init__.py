"""Kinds of assessment."""

from lithodes_plugins.models.average_catch.model import AverageCatch
from lithodes_plugins.models.combined import Combined
from lithodes_plugins.models.length_based import LengthBased
from lithodes_plugins.models.survey.model import SmoothedIndex, SurveySmoother

METHODS = (AverageCatch, Combined, LengthBased, SmoothedIndex, SurveySmoother)
