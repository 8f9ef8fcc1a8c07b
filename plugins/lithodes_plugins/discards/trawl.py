"""Discards from the sizes of crab in a trawl survey."""

from collections.abc import Iterator, Sequence

from lithodes import Finding
from lithodes.kinds.discards import (
    DiscardEstimator,
    DiscardHistory,
    DiscardPredictor,
    Prediction,
    Working,
    ratio,
)


class Trawl(DiscardPredictor):
    """The ratio method, with the survey's sizes passed through selectivity and retention.

    Observed years with a survey are predicted too, which shows how far to trust the others.
    """

    name = "trawl"
    uses_trawl_survey = True

    def predict(
        self, history: DiscardHistory, estimators: Sequence[DiscardEstimator]
    ) -> Iterator[Prediction | Working | Finding]:
        for year in history.unobserved:
            if year not in history.trawl_sizes:
                message = f"The trawl approach has no estimate for {year}, which had no survey."
                yield Finding("no_discard_estimate", "doubt", message, "trawl_sizes", year=year)
        classes = history.size_classes
        for year, shares in sorted(history.trawl_sizes.items()):
            caught = {size: share * classes[size].selectivity for size, share in shares.items()}
            put_back = {size: one * (1 - classes[size].retention) for size, one in caught.items()}
            kept = sum(one * classes[size].retention for size, one in caught.items())
            discarded = sum(put_back.values())
            pounds = sum(one * classes[size].mean_weight_lb for size, one in put_back.items())
            yield Working("r_d", float(ratio(discarded, kept)), year)
            yield Working("mean_discard_weight_lb", float(ratio(pounds, discarded)), year)
            for size, one in put_back.items():
                yield Working(f"discard_proportion_{size:g}", float(ratio(one, discarded)), year)
            if year in history.landings:
                scale = float(ratio(history.landings[year]["numbers"].retained, kept))
                yield Prediction(year, "Ratio", pounds * scale, discarded * scale)
