"""Fits to data, by hand and against what GMACS prints."""

import re
from collections import defaultdict
from functools import cache

import numpy as np
import pytest
from tests.support.gmacs import CASES, SHARED, expected, needs_shared
from tests.support.sampled_stock import multinomial, sampled_draft, survey_sizes, truth

import lithodes
from lithodes.assessment.fits.predictions import fits_to_data
from lithodes.assessment.fits.samples import Proportions, effective_size
from lithodes.diagnostics.base_fit import fit_base
from lithodes.kinds import Sampling

# GMACS prints four decimals.
PRINTED = 6e-5


def output(case):
    return (SHARED / case / "Gmacsall.out").read_text()


def francis_weights(case):
    return [float(one) for one in re.search(r"Francis_weights.*\n(.*)", output(case))[1].split()]


def frame(case, name):
    lines = re.search(rf"^{name}: dataframe.*?\n.*?\n(.*?)>EOD<", output(case), re.M | re.S)[1]
    return [line.split() for line in lines.splitlines() if line.strip()]


@cache
def at_gmacs_estimates(case):
    stock = lithodes.read_stock(SHARED / case, gmacs_version=expected(case)["gmacs_version"])
    return fits_to_data(fit_base(stock, SHARED / case / "gmacs.par", fit=False))


@needs_shared
@pytest.mark.parametrize("case", CASES)
def test_francis_weights_equal_gmacs(case):
    ours = [one.francis_weight for one in at_gmacs_estimates(case).compositions]
    assert ours == pytest.approx(francis_weights(case), abs=PRINTED)


@needs_shared
@pytest.mark.parametrize("case", ["bbrkc-2024", "bbrkc-2025"])
def test_joined_sexes_make_one_mean_size(case):
    """From the proportions that GMACS prints: 20 classes of males, then 16 of females."""
    by_series = defaultdict(list)
    for row in frame(case, "Size_fit_summary"):
        by_series[row[1]].append([float(one) for one in row[11:]])
    midpoints, ours = np.arange(67.5, 165, 5), []
    for rows in map(np.array, by_series.values()):
        observed, predicted = (one / one.sum(1, keepdims=True) for one in np.hsplit(rows[:, 1:], 2))
        sizes = np.tile(midpoints, 2)[: observed.shape[1]]
        ours.append(Proportions(observed, predicted, sizes).francis_weight(rows[:, 0]))
    assert len(sizes) == 36
    assert ours == pytest.approx(francis_weights(case), rel=0.005)


@needs_shared
@pytest.mark.parametrize("case", ["eag-2024", "smbkc-2024"])
def test_catches_indices_and_sizes_equal_gmacs(case):
    fits = at_gmacs_estimates(case)
    ours = [
        (one.year, one.input_cv, one.effective_cv, one.predicted)
        for series in fits.indices
        for one in series.values
    ]
    theirs = np.array(frame(case, "Index_fit_summary"))[:, [1, 7, 8, -1]].astype(float)
    # GMACS prints the sum of the two CVs, though its likelihood adds their log variances.
    given, extra = theirs[:, 1], theirs[:, 2] - theirs[:, 1]
    theirs[:, 2] = np.sqrt((1 + given**2) * (1 + extra**2) - 1)
    assert np.array(ours) == pytest.approx(theirs, rel=1e-6, abs=2 * PRINTED)
    theirs = [float(row[-2]) for row in frame(case, "Catch_fit_summary") if float(row[5])]
    ours = [one.predicted for series in fits.catches for one in series.values]
    assert ours == pytest.approx(theirs, rel=1e-6, abs=PRINTED)
    samples = [one for series in fits.compositions for one in series.samples]
    ours = [(o.input_sample_size, *o.parts[0].observed, *o.parts[0].predicted) for o in samples]
    theirs = np.array(frame(case, "Size_fit_summary"))[:, 11:].astype(float)
    assert np.array(ours) == pytest.approx(theirs, abs=PRINTED)


def test_weights_by_hand():
    # The predicted mean is 105 and its variance 25, so the residuals are -2, 0 and 4.
    observed = np.array([[0.6, 0.4], [0.5, 0.5], [0.4, 0.6]])
    shares = Proportions(observed, np.full((3, 2), 0.5), np.array([100.0, 110.0]))
    sizes = np.array([100.0, 50, 400])
    assert shares.francis_weight(sizes, unbiased=True) == pytest.approx(3 / 28)
    assert shares.francis_weight(sizes) == pytest.approx(3 / 28 * 1.5**2)
    assert shares.implied_sizes() == pytest.approx([25, np.inf, 25])
    assert shares.harmonic_mean_weight(sizes) == pytest.approx(3 / (4 + 0 + 16))


@pytest.mark.parametrize("sampling", [Sampling(40), Sampling(None, 12), Sampling(40, 12)])
def test_an_effective_size_gives_the_variance_of_a_proportion(sampling):
    random, shares = np.random.default_rng(1), np.full(100_000, 0.3)
    if sampling.concentration:
        shares = random.beta(0.3 * 12, 0.7 * 12, len(shares))
    if sampling.count:
        shares = random.binomial(40, shares) / 40
    assert effective_size(sampling) == pytest.approx(0.21 / shares.var(), rel=0.02)


def test_the_first_survey_by_hand():
    sample = truth().compositions[0].samples[0]
    males, females = np.array([500, 480, 400]), np.array([450, 240, 100])
    assert [part.part for part in sample.parts] == ["male", "female"]
    assert sample.parts[1].predicted == pytest.approx(females / 2170)
    sizes = np.array([97.5, 112.5, 127.5])
    mean = np.average(sizes, weights=males + females)
    reach = 1.96 * np.sqrt(np.average((sizes - mean) ** 2, weights=males + females) / 10)
    found = sample.mean_size
    assert (found.observed, found.predicted) == pytest.approx((112.5, mean))
    assert (found.lower, found.upper) == pytest.approx((112.5 - reach, 112.5 + reach), rel=1e-5)
    index = truth().indices[0].values[0]
    assert index.predicted == pytest.approx(0.5 * (males + females) @ [1, 1.5, 2])
    assert index.effective_cv == pytest.approx(np.sqrt(1.04**0.5 * 1.09 - 1))
    assert index.input_upper == pytest.approx(1.4743, abs=1e-4)


def test_pooled_samples_and_tag_returns():
    draft = sampled_draft(multinomial(60), 60, survey_sizes(sample_size_factor=0.5))
    fits = fits_to_data(fit_base(draft.validated(), None, fit=False))
    (series,) = fits.compositions
    assert {one.effective_sample_size for one in series.samples} == {30}
    females = np.mean([one.parts[1].observed for one in series.samples], axis=0)
    assert series.pooled[1].observed == pytest.approx(females)
    assert fits.tags[0].predicted == pytest.approx(40 * np.array([0.1, 0.56, 0.1]) / 0.76)
    assert sum(fits.tags[0].observed) == 40
