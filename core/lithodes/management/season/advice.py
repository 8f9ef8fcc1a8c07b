"""From a season's data to date to the OFL and TAC of the next."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from lithodes.assessment.any_model import assess_stock
from lithodes.errors import InputError
from lithodes.files.folder import Folder
from lithodes.kinds.model import Assessed, AssessmentModel, Stock
from lithodes.kinds.starts import Starts
from lithodes.management.season.completion import complete_season
from lithodes.management.season.results import Season
from lithodes.management.tac import set_tac
from lithodes.stocks.draft import Draft


def assess_season(
    draft: Draft,
    folder: Folder,
    strategy: Mapping[str, Any],
    starts: Starts | None = None,
    validated: Callable[[Draft], Stock[AssessmentModel]] = Draft.validated,
) -> Season:
    """A caller that keeps the stock as it is fitted, with the season's rows, gives `validated`."""
    completed, fisheries = complete_season(draft, folder, strategy)
    assessed = _refitted(validated(completed), starts)
    tac = set_tac(assessed, strategy)
    of_progress = (
        one.about(fishery.stock) if draft.parts else one
        for fishery in fisheries
        for one in fishery.progress.findings
    )
    # The TAC has those of its assessment.
    return Season(fisheries, assessed.result, tac, findings=(*tac.findings, *of_progress))


def _refitted(stock: Stock[AssessmentModel], starts: Starts | None) -> Assessed:
    """Estimates from before a change to the stock must not block every refit after it."""
    with suppress(InputError):
        if starts and (warm := assess_stock(stock, starts, fit=True)).result.converged:
            return warm
    cold = assess_stock(stock, None, fit=True)
    if not starts:
        return cold
    note = "The starting values gave no converged fit, so this is from the stock's own."
    return replace(cold, result=replace(cold.result, notes=(*cold.result.notes, note)))
