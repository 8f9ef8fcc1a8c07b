"""Compares runs: which settings and data differ, and what that does to the results."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TypeAlias, TypeVar

from pydantic import ConfigDict

from lithodes.assessment import sources
from lithodes.assessment.any_model import assess_stock
from lithodes.assessment.sources import AnyStock, read_stock
from lithodes.diagnostics.columns import unit_of
from lithodes.diagnostics.comparison.results import (
    ComparedQuantity,
    ComparedRun,
    ComparedValue,
    ComparedYear,
    Comparison,
)
from lithodes.diagnostics.comparison.runs import Run, beside
from lithodes.errors import InputError, Place
from lithodes.files.folder import read_bytes
from lithodes.files.text import decode
from lithodes.fitting.progress import Progress, quietly
from lithodes.gmacs.run_file import RUN_FILE
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.settings import Settings
from lithodes.kinds.validation import validate
from lithodes.results import Assessment
from lithodes.results.stacking import told_apart
from lithodes.stocks.series_names import names_taken_from, renamed_path
from lithodes.stocks.settings_file import SETTINGS_FILE

MAX_RUNS = 20

_PLACE = Place("compare")
_BIOMASS = ("ofl", "abc", "max_abc", "retained_ofl", "mmb", "b_msy", "msst")
_RATIOS_AND_RATES = ("status", "f_msy", "f_ofl")

Key = TypeVar("Key")
_Figures: TypeAlias = Mapping[Key, tuple[float, float | None]]
"""A run's values, each with its standard error."""


class _Saved(Settings):
    model_config = ConfigDict(extra="ignore")

    result: Assessment


def compare(
    *runs: AnyStock | Assessment,
    labels: Sequence[str] = (),
    gmacs_version: str | None = None,
    biomass_unit: str | None = None,
    numbers_unit: str | None = None,
    progress: Progress = quietly,
) -> Comparison:
    """Compare each run with the first. Stocks of any tier are fitted.

    A run may also be a result, or a file saved from `assess --json`, and then only its results
    are compared. `gmacs_version` and the two units apply to every GMACS folder among them.
    """
    _check_count(len(runs))
    if labels and (len(labels) != len(runs) or len(set(labels)) != len(runs)):
        raise InputError(f"give {len(runs)} different labels, one for each run", _PLACE, "labels")
    # A fault in the last one should not wait for the others' fits.
    read = read_runs(runs, gmacs_version, biomass_unit, _PLACE, numbers_unit)
    fitted = []
    for done, (label, run) in enumerate(zip(labels or labels_of(runs), read, strict=True)):
        progress("Fitting", done, len(read))
        if isinstance(run, Assessment):
            fitted.append(Run(label, None, run))
        else:
            fitted.append(Run(label, run, assess_stock(run, None, fit=True).result))
    progress("Fitting", len(read), len(read))
    return compare_runs(fitted)


def compare_runs(
    runs: Sequence[tuple[str, Stock[AssessmentModel] | None, Assessment]],
) -> Comparison:
    """Each run is a label, its stock if that is known, and its result. Nothing is fitted."""
    _check_count(len(runs))
    given = [Run(*run) for run in runs]
    pairs = [beside(given[0], run) for run in given]
    compared, unit = [run for run, _ in pairs], given[0].assessment.biomass_unit

    def quantities(
        figures: Sequence[_Figures[str]], relative: bool = False
    ) -> tuple[ComparedQuantity, ...]:
        return tuple(
            ComparedQuantity(name, unit_of(name, unit) if relative else "", values)
            for name, values in _side_by_side(compared, figures, relative).items()
        )

    mmb = _side_by_side(compared, [_mmb(run) for run in compared], relative=True)
    return Comparison(
        simulated=any(run.assessment.simulated for run in compared),
        biomass_unit=unit,
        runs=tuple(compared),
        advice=quantities([_advice(run) for run in compared], relative=True),
        likelihood=quantities([_likelihood(run.assessment) for run in compared]),
        likelihood_terms=quantities([_terms(run, given) for run in given]),
        parameter_counts=quantities(_parameter_counts([run.assessment for run in compared])),
        mmb=tuple(ComparedYear(year, mmb[year]) for year in sorted(mmb)),
        findings=tuple(one for _, findings in pairs for one in findings),
    )


def read_result(content: bytes, file: str) -> Assessment:
    try:
        fields = json.loads(decode(content, file))
    except (ValueError, RecursionError):
        fields = None
    if not isinstance(fields, dict) or "likelihood" not in fields:
        raise InputError("this is not a result of `lithodes assess --json`", Place(file))
    return validate(_Saved, {"result": fields}, Place(file)).result


def _check_count(count: int) -> None:
    if not 2 <= count <= MAX_RUNS:
        raise InputError(f"give from 2 to {MAX_RUNS} runs, not {count}", _PLACE, "runs")


def is_saved_result(path: Path) -> bool:
    if path.name.lower() in (SETTINGS_FILE, RUN_FILE):
        return False
    return path.is_file() or (path.suffix.lower() == ".json" and not path.is_dir())


def is_gmacs_folder(run: str | Path) -> bool:
    return not is_saved_result(Path(run)) and not sources.find_folder(run).has(SETTINGS_FILE)


def read_run(
    run: AnyStock | Assessment,
    gmacs_version: str | None,
    biomass_unit: str | None,
    numbers_unit: str | None,
) -> Stock[AssessmentModel] | Assessment:
    if isinstance(run, Stock | Assessment):
        return run
    if is_saved_result(Path(run)):
        return read_result(read_bytes(Path(run)), str(run))
    if is_gmacs_folder(run):
        return read_stock(
            run, gmacs_version=gmacs_version, biomass_unit=biomass_unit, numbers_unit=numbers_unit
        )
    return read_stock(run)


def read_runs(
    runs: Sequence[AnyStock | Assessment],
    gmacs_version: str | None,
    biomass_unit: str | None,
    place: Place,
    numbers_unit: str | None,
) -> list[Stock[AssessmentModel] | Assessment]:
    read = [read_run(run, gmacs_version, biomass_unit, numbers_unit) for run in runs]
    is_gmacs = (isinstance(run, str | Path) and is_gmacs_folder(run) for run in runs)
    if (gmacs_version or biomass_unit or numbers_unit) and not any(is_gmacs):
        raise InputError(sources.ONLY_FOR_GMACS, place)
    return read


def labels_of(runs: Sequence[AnyStock | Assessment]) -> list[str]:
    def name(run: AnyStock | Assessment) -> str:
        if isinstance(run, Stock | Assessment):
            return run.stock if isinstance(run, Assessment) else run.settings.title
        return Path(run).name or str(run)

    return told_apart(list(map(name, runs)))


def _side_by_side(
    runs: Sequence[ComparedRun], figures: Sequence[_Figures[Key]], relative: bool
) -> dict[Key, tuple[ComparedValue, ...]]:
    def compared(at: int, key: Key) -> ComparedValue:
        value, se = figures[at].get(key, (None, None))
        if not at or value is None or key not in figures[0]:
            return ComparedValue(runs[at].label, value, se)
        base = figures[0][key][0]
        share = (value - base) / base if relative and base else None
        return ComparedValue(runs[at].label, value, se, value - base, share)

    keys = dict.fromkeys(key for own in figures for key in own)
    return {key: tuple(compared(at, key) for at in range(len(runs))) for key in keys}


def _advice(run: ComparedRun) -> _Figures[str]:
    advice = asdict(run.assessment.advice) if run.assessment.advice else {}
    factors = dict.fromkeys(_BIOMASS, run.biomass_factor) | dict.fromkeys(_RATIOS_AND_RATES, 1.0)
    return {
        name: (advice[name] * factor, (se := advice.get(f"{name}_se")) and se * factor)
        for name, factor in factors.items()
        if factor and advice.get(name) is not None
    }


def _mmb(run: ComparedRun) -> _Figures[int]:
    if not (factor := run.biomass_factor):
        return {}
    return {o.year: (o.value * factor, o.se and o.se * factor) for o in run.assessment.mmb}


def _likelihood(result: Assessment) -> _Figures[str]:
    if not (result.objective or result.likelihood_terms):
        return {}
    parts = {**asdict(result.likelihood), "objective": result.objective}
    return {name: (value, None) for name, value in parts.items()}


def _terms(run: Run, runs: Sequence[Run]) -> _Figures[str]:
    """A series that one of the runs has renamed goes by its new name."""
    names: dict[tuple[str, str], str] = {}
    for other in runs:
        if run.stock and other.stock:
            names |= names_taken_from(run.stock, other.stock)
    totals: dict[str, float] = defaultdict(float)
    for term in run.assessment.likelihood_terms:
        name = renamed_path(term.name, names)
        is_constant = name.rpartition(".")[2] == "constant"
        totals[f"{name} ({term.component})" if is_constant else name] += term.value
    return {name: (value, None) for name, value in totals.items()}


def _parameter_counts(results: Sequence[Assessment]) -> list[_Figures[str]]:
    counts = [Counter(re.split(r"[.\[]", o.name)[0] for o in one.parameters) for one in results]
    sections = dict.fromkeys(name for count in counts for name in count)
    return [
        {name: (float(count[name]), None) for name in sections}
        | {"total": (float(count.total()), None)}
        for count in counts
    ]
