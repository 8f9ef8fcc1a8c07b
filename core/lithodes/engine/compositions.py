"""The likelihood of one series of size compositions."""

from collections.abc import Sequence

import casadi as ca
import numpy as np

from lithodes import maths
from lithodes.engine import predictions
from lithodes.engine.history import History
from lithodes.maths import Array, Value
from lithodes.stocks.length_based.settings import LengthBasedSettings
from lithodes.stocks.length_based.tables import CompositionRow


def tail_pooling(observed: Sequence[float], least_share: float) -> Array:
    """A matrix that moves each tail into the first class at which it passes a share of the row."""
    classes = len(observed)
    if not any(observed):
        return np.eye(classes)
    shares = np.array(observed) / sum(observed)
    first = int(np.argmax(np.cumsum(shares) > least_share))
    last = classes - 1 - int(np.argmax(np.cumsum(shares[::-1]) > least_share))
    return np.eye(classes)[:, np.clip(np.arange(classes), first, last)]


def observed_crab(settings: LengthBasedSettings, sample: Sequence[CompositionRow]) -> Array:
    """A sample's rows end to end, with their tails pooled as its series asks."""
    least_share, observed = settings.compositions[sample[0].series].tail_compression, []
    for row in sample:
        seen = row.by_size[: len(settings.sizes_of(row.sex))]
        observed.append(seen if least_share is None else tail_pooling(seen, least_share) @ seen)
    return np.concatenate(observed)


def joined(history: History, sample: Sequence[CompositionRow]) -> tuple[Array, Value]:
    """A sample's observed and predicted crab, its rows end to end. Neither adds up to one."""
    least_share = history.settings.compositions[sample[0].series].tail_compression
    predicted = []
    for row in sample:
        classes = len(history.settings.sizes_of(row.sex))
        expected = predictions.crab_at_size(history, row)[:classes]
        if least_share is not None:
            pooling = tail_pooling(row.by_size[:classes], least_share)
            expected = ca.mtimes(ca.sparsify(ca.DM(pooling)), expected)
        predicted.append(expected)
    return observed_crab(history.settings, sample), ca.densify(ca.vertcat(*predicted))


def composition_likelihood(
    history: History, name: str, samples: Sequence[Sequence[CompositionRow]]
) -> Value:
    tape, series = history.tape, history.settings.compositions[name]
    counts, crab = zip(*(joined(history, sample) for sample in samples), strict=True)
    sample_sizes = [sum(row.sample_size for row in sample) for sample in samples]
    data = {
        f"compositions.{name}.observed": np.column_stack([one / one.sum() for one in counts]),
        f"compositions.{name}.sample_size": np.array([sample_sizes]) * series.sample_size_factor,
    }
    for data_name, values in data.items():
        tape.observed(data_name, values)
    tape.predictions[f"compositions.{name}"] = predicted = ca.horzcat(*crab)

    # Recording one sample and replaying it for the rest is far quicker than a loop in Python.
    seen, expected = ca.SX.sym("seen", len(counts[0])), ca.SX.sym("expected", len(counts[0]))
    size = ca.SX.sym("size")
    # A product's gradient takes half the work of a quotient's.
    shares = expected * (1 / maths.total(expected))
    value = tape.resolved(series.likelihood).negative_log(seen, shares, size)
    value, symbols, from_data = ca.extract_parametric(
        value, ca.vertcat(seen, size), {"extract_trivial": True}
    )
    prepare = ca.Function("prepare", [seen, size], [ca.vertcat(*from_data)]).map(len(samples))
    sample = ca.Function("sample", [expected, ca.vertcat(*symbols), tape.symbols], [value])
    return ca.sum(
        sample.map(len(samples))(predicted, tape.prepared(prepare, list(data)), tape.symbols)
    )
