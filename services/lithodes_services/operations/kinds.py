"""The kinds of calculation that diagnose a fit."""

DIAGNOSTICS = {
    "retro": "retrospective",
    "jitter": "jitter",
    "profile": "profile",
    "simulate": "self_test",
    "residuals": "residuals",
    "reweight": "reweighting",
    "compare_fits": "comparison",
    "mcmc": "posterior",
    "review": "review",
}
"""Each one's field of `Run.result`."""

BATCHES = frozenset({"retro", "jitter", "profile", "simulate", "mcmc", "review"})
"""These can use several processes."""
