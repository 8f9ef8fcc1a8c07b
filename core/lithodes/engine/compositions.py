"""The likelihood of one series of size compositions."""

from collections.abc import Sequence

import casadi as ca
import numpy as np

from lithodes import maths
from lithodes.engine import predictions
from lithodes.engine.history import History
from lithodes.maths import Array, Value
from lithodes.spec.tables import CompositionRow


def tail_pooling(observed: Sequence[float], least_share: float) -> Array:
    """A matrix that moves each tail into the first class at which it passes a share of the row."""
    classes = len(observed)
    if not any(observed):
        return np.eye(classes)
    shares = np.array(observed) / sum(observed)
    first = int(np.argmax(np.cumsum(shares) > least_share))
    last = classes - 1 - int(np.argmax(np.cumsum(shares[::-1]) > least_share))
    return np.eye(classes)[:, np.clip(np.arange(classes), first, last)]


def _joined(history: History, sample: Sequence[CompositionRow]) -> tuple[Array, Value]:
    least_share = history.settings.compositions[sample[0].series].tail_compression
    observed, predicted = [], []
    for row in sample:
        seen, expected = np.array(row.by_size), predictions.crab_at_size(history, row)
        if least_share is not None:
            pooling = tail_pooling(row.by_size, least_share)
            seen, expected = pooling @ seen, ca.mtimes(ca.sparsify(ca.DM(pooling)), expected)
        observed.append(seen)
        predicted.append(expected)
    return np.concatenate(observed), ca.densify(ca.vertcat(*predicted))


def composition_likelihood(
    history: History, name: str, samples: Sequence[Sequence[CompositionRow]]
) -> Value:
    tape, series = history.tape, history.settings.compositions[name]
    counts, crab = zip(*(_joined(history, sample) for sample in samples), strict=True)
    shares = np.column_stack([count / count.sum() for count in counts])
    sample_sizes = [sum(row.sample_size for row in sample) for sample in samples]
    observed = tape.observed(f"compositions.{name}.observed", shares)
    sample_size = tape.observed(f"compositions.{name}.sample_size", sample_sizes)
    factor = tape.observed(f"compositions.{name}.sample_size_factor", series.sample_size_factor)

    # Recording the formula once and replaying it for each sample is far quicker than Python.
    seen, expected = ca.SX.sym("seen", len(shares)), ca.SX.sym("expected", len(shares))
    size = ca.SX.sym("size")
    parameters = tape.symbols
    for_year = tape.by_year(
        series.likelihood,
        lambda likelihood: ca.Function(
            "sample",
            [seen, expected, size, parameters],
            [likelihood.negative_log(seen, expected / maths.total(expected), size)],
        ),
    )
    return maths.add(
        for_year(sample[0].year)(observed[:, at], crab[at], factor * sample_size[at], parameters)
        for at, sample in enumerate(samples)
    )
