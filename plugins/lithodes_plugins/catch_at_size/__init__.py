"""The steps from measured crab to catch at size."""

from lithodes_plugins.catch_at_size import steps

METHODS = (
    steps.VesselCatch,
    steps.Pooled,
    steps.Landed,
    steps.ObserverCpue,
    steps.VesselDays,
    steps.Trips,
    steps.CrabMeasured,
    steps.Bootstrapped,
)
