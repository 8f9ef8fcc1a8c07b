"""The functions that authors call. The command line and the service call the same ones."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from lithodes.assessment import sources
from lithodes.assessment.any_model import assess_stock
from lithodes.assessment.details import last_fit
from lithodes.assessment.sources import AnyStock, as_stock, named_draft, read_stock
from lithodes.assessment.start_files import Start, as_starts
from lithodes.errors import InputError, Place
from lithodes.files.folder import DiskFolder
from lithodes.files.given import AnyTables
from lithodes.files.staging import lies_within
from lithodes.fitting.progress import Progress, quietly
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.searching import SearchMode
from lithodes.kinds.settings import Choice, as_options
from lithodes.management.results import Tac
from lithodes.results import Assessment
from lithodes.stocks.draft import Draft
from lithodes.stocks.settings_file import SETTINGS_FILE
from lithodes.stocks.table_columns import ColumnsByTable

if TYPE_CHECKING:
    from lithodes.assessment.gmacs_export.export import GmacsExport
    from lithodes.management.projection.results import Projection
    from lithodes.management.season.results import Season


def assess(
    stock: AnyStock,
    *,
    start: Start = None,
    fit: bool = True,
    search: SearchMode | None = None,
    progress: Progress = quietly,
) -> Assessment:
    """Fit a stock and give catch advice. Check `converged` and `warnings` before using it.

    `start` is a `gmacs.par`, an earlier JSON result, or a table of `name` and `value`. Without
    `fit`, the model is evaluated at its start. `search` is "none" for one descent, "auto" to search
    on if a few paths end apart, or "full". The default is "auto", unless there is a `start`.
    """
    last_fit.keep(None)
    assessed = assess_stock(as_stock(stock), as_starts(start), fit, search, progress)
    last_fit.keep(assessed)
    return assessed.result


def tac(
    stock: AnyStock,
    *,
    strategy: Choice | None = None,
    start: Start = None,
    fit: bool = True,
    search: SearchMode | None = None,
    progress: Progress = quietly,
) -> Tac:
    """Fit a stock and work out its TAC, step by step.

    `strategy` names a harvest strategy, or changes the stock's: `{"rate": 0.1}`.
    """
    from lithodes.management.tac import require_advice, set_tac

    stock, asked = as_stock(stock), as_options(strategy)
    require_advice(stock, "a TAC", asked)
    return set_tac(assess_stock(stock, as_starts(start), fit, search, progress), asked)


def project(
    stock: AnyStock,
    *,
    policy: str | None = None,
    f: float | None = None,
    catch: float | None = None,
    strategy: Choice | None = None,
    recruitment: Choice = "resample",
    years: int = 10,
    paths: int = 1000,
    draws: int = 200,
    centre_draws: bool = True,
    seed: int = 0,
    start: Start = None,
    fit: bool = True,
    search: SearchMode | None = None,
    progress: Progress = quietly,
) -> "Projection":
    """Fit a stock and project it under a constant `f` or `catch`, a `strategy`, or the OFL rule.

    `policy` is needed only as "strategy", for the stock's own. The paths share `draws` sets of
    parameters; with none, they all have the estimates. Without `centre_draws`, the draws lie
    about the estimates, and their median biomass is some percent above the advice.
    """
    from lithodes.management.projection.settings import projection_settings
    from lithodes.management.projection.summary import project_stock, require_projection

    choices = {"strategy": as_options(strategy), "recruitment": as_options(recruitment)}
    sizes = {"years": years, "paths": paths, "draws": draws, "seed": seed}
    settings = projection_settings(
        policy, f=f, catch=catch, centre_draws=centre_draws, **choices, **sizes
    )
    stock = as_stock(stock)
    require_projection(stock, settings)
    return project_stock(assess_stock(stock, as_starts(start), fit, search, progress), settings)


def unfinished_season(
    stock: str | Path | Draft,
    so_far: str | Path,
    *,
    strategy: Choice | None = None,
    data: AnyTables = None,
    gmacs_version: str | None = None,
    biomass_unit: str | None = None,
    numbers_unit: str | None = None,
    columns: ColumnsByTable | None = None,
) -> "Season":
    """Estimate a season's totals from a folder of data to date, refit, and give OFL and TAC."""
    from lithodes.management.season.advice import assess_season

    if not isinstance(stock, Draft):
        stock = named_draft(stock, data, gmacs_version, biomass_unit, columns, numbers_unit)
    return assess_season(stock, DiskFolder(Path(so_far)), as_options(strategy))


def import_gmacs(
    folder: str | Path,
    out: str | Path,
    *,
    gmacs_version: str | None = None,
    biomass_unit: str | None = None,
    numbers_unit: str | None = None,
) -> Stock[AssessmentModel]:
    """Write a GMACS model as a new stock folder, and return the stock as read back from there."""
    from lithodes.management.imported import as_imported
    from lithodes.stocks.stock_folder import write_folder

    source, target = sources.find_folder(Path(folder)), Path(out)
    if source.has(SETTINGS_FILE):
        raise InputError("this is already a stock folder", Place(str(folder)))
    if lies_within(target, source.path):
        raise InputError("is inside the GMACS folder, which is never written to", Place(str(out)))
    draft = sources.read_draft(source, None, gmacs_version, biomass_unit, numbers_unit=numbers_unit)
    write_folder(as_imported(draft), target)
    # The new folder knows nothing of GMACS's own run, so this is the last chance to say it.
    return replace(read_stock(target), findings=draft.findings)


def export_gmacs(
    stock: AnyStock,
    out: str | Path,
    *,
    gmacs_version: str | None = None,
    pin: bool = False,
    start: Start = None,
    biomass_unit: str | None = None,
    numbers_unit: str | None = None,
) -> "GmacsExport":
    """Write a stock as a new GMACS folder, or raise with all that GMACS cannot express.

    The default version is the oldest that can express it. With `pin`, the stock is fitted and
    `gmacs.pin` has the estimates. With `start`, it has that file's values and there is no fit.
    `biomass_unit` and `numbers_unit` replace the labels of a stock that is a GMACS folder.
    """
    from lithodes.assessment.gmacs_export.export import export_stock

    if not isinstance(stock, Stock):
        source = sources.find_folder(stock).path
        if lies_within(Path(out), source):
            problem = "is inside the stock's folder, which is never written to"
            raise InputError(problem, Place(str(out)))
        stock = read_stock(stock, biomass_unit=biomass_unit, numbers_unit=numbers_unit)
    elif biomass_unit or numbers_unit:
        raise InputError(sources.ONLY_FOR_GMACS)
    return export_stock(stock, Path(out), gmacs_version, pin, as_starts(start))
