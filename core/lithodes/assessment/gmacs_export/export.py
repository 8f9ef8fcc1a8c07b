"""Chooses the version, finds the pin's values, and writes the folder."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from lithodes.assessment.any_model import assess_stock
from lithodes.assessment.gmacs_export.read_back import Agreement, DiffersError, read_back
from lithodes.assessment.gmacs_export.remarks import about_constants, about_files, about_parameters
from lithodes.engine.history import PLACEHOLDER
from lithodes.engine.model import Model
from lithodes.errors import UnsupportedOptionError
from lithodes.gmacs.export.files import CHECKED, VERSIONS, Written, in_gmacs_files
from lithodes.gmacs.model import PIN_FILE
from lithodes.gmacs.versions import Version
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.starts import Starts
from lithodes.results import Finding
from lithodes.stocks.length_based.lookups import fishing_seasons, shares_of_usual_catch
from lithodes.stocks.length_based.settings import LengthBasedStock, as_length_based
from lithodes.stocks.series_names import renamed_starts
from lithodes.stocks.stock_folder import require_empty, write_files

_NO_CONSTANT = 1e-4


@dataclass(frozen=True)
class GmacsExport:
    """A stock, written as a GMACS folder."""

    stock: str
    """The stock's title."""
    simulated: bool
    """Some data are simulated: the result is a demonstration and not advice."""
    folder: str
    """The folder that was written."""
    gmacs_version: str
    """The version of GMACS that the files are for."""
    files: tuple[str, ...]
    """The names of those files."""
    objective: float
    """The objective at the pin file, or at the starts if there is none. GMACS's is the same."""
    constants: dict[str, float]
    """By likelihood component, how far GMACS's is above ours. They add up to zero."""
    converged: bool | None
    """The fit behind the pin file converged. Absent if there was no fit."""
    findings: tuple[Finding, ...]
    """What to know or look into before GMACS is run."""


def export_stock(
    given: Stock[AssessmentModel], out: Path, version: str | None, pin: bool, starts: Starts | None
) -> GmacsExport:
    versions = _versions(version)
    if (stock := as_length_based(given)) is None:
        problem = f"GMACS has only a length-based model, not {given.settings.name}"
        problem += "; export each part by itself" if given.parts else ""
        raise UnsupportedOptionError(problem, given.place, "type")
    require_empty(out)
    model, converged = Model(stock), None
    findings = [*stock.settings.demonstration(), *stock.findings]
    pinned = None
    if given_starts := renamed_starts(starts, stock.settings) if starts else stock.starts:
        x, about_starts = model.space.start_from(given_starts)
        pinned = dict(zip(model.space.names, model.space.natural(x).tolist(), strict=True))
        findings += about_starts
    # Before any fit, so that a refusal comes at once.
    written, agreement = _first_that_agrees(model, versions, pinned)
    if pin and not starts:
        result = assess_stock(stock, None, True).result
        pinned = {one.name: one.value for one in result.parameters}
        converged, findings = result.converged, list(result.findings)
        written, agreement = _first_that_agrees(model, (written.work.version,), pinned)
    if abs(gap := sum(agreement.constants.values())) > _NO_CONSTANT:
        findings.append(about_constants(agreement))
        written, agreement = _first_that_agrees(model, (written.work.version,), pinned, -gap)
    findings += about_files(written, agreement)
    if not (pin or starts) and (pinned or written.needs_pin):
        message = f"{PIN_FILE} has the starts, since the control file has no place for them all."
        findings.append(Finding("gmacs_export", "note", message))
    findings += about_parameters(model.space, written, agreement, pinned or {})
    files = written.files(pinned)
    write_files(files, out)
    return GmacsExport(
        stock=stock.settings.title,
        simulated=bool(stock.settings.simulated),
        folder=str(out),
        gmacs_version=str(written.work.version),
        files=tuple(sorted(files)),
        objective=agreement.objective,
        constants=agreement.constants,
        converged=converged,
        findings=tuple(findings),
    )


def _versions(asked: str | None) -> tuple[Version, ...]:
    found = tuple(one for one in VERSIONS if asked in (None, str(one)))
    if not found:
        known = ", ".join(map(str, VERSIONS))
        raise UnsupportedOptionError(f"Lithodes writes files for GMACS {known}, not {asked!r}")
    return found


def _first_that_agrees(
    model: Model,
    versions: tuple[Version, ...],
    pinned: Mapping[str, float] | None,
    constant: float = 0.0,
) -> tuple[Written, Agreement]:
    refused = {}
    for version in versions:
        written = in_gmacs_files(model.stock, model.space.declared, version, constant)
        refused[version] = [*written.work.refusals, *_placeholders(model.stock)]
        if not refused[version]:
            try:
                return written, read_back(model, written, pinned)
            except DiffersError as failure:
                refused[version] = list(failure.args)
        else:
            refused[version] += written.work.departures
    nearest = min(
        (one for one in versions if one in CHECKED),
        key=lambda one: len(refused[one]),
        default=version,
    )
    reasons = "".join(f"\n  {one}" for one in refused[nearest])
    problem = f"GMACS {nearest} cannot express this stock, so nothing was written:{reasons}"
    raise UnsupportedOptionError(problem, model.stock.place)


def _placeholders(stock: LengthBasedStock) -> Iterator[str]:
    """Our reader treats these as the stock does, so reading back cannot show the difference."""
    for sex in (None, "female"):
        for fleet, times in fishing_seasons(stock, sex).items():
            shares = shares_of_usual_catch(stock, fleet, times, sex)
            for (year, _), share in zip(times, shares, strict=True):
                if share < PLACEHOLDER:
                    reason = "it stands for no fishing here, and GMACS would fit it. Drop the row"
                    yield f"the tiny catch of {fleet} in {year}: {reason}"
