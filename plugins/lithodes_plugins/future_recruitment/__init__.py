"""Where a projection's recruits come from."""

from lithodes_plugins.future_recruitment.from_past import Lognormal, Resample
from lithodes_plugins.future_recruitment.stock_recruit import BevertonHolt, Ricker

METHODS = (BevertonHolt, Lognormal, Resample, Ricker)
