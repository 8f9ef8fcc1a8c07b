"""A comparison's tidy tables. Every difference is from the first run."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from lithodes.results import YEAR, Column, Table

_RUN = Column("Run", of="label")
_SHARE = Column("Relative difference", form="+z.1%")


def _by_run(each: Iterable[Any]) -> Iterator[dict[str, Any]]:
    return (vars(one) | vars(own) for one in each for own in one.values)


def _estimates(unit: str = "") -> dict[str, Column]:
    return {
        "run": _RUN,
        "value": Column("Value", unit),
        "se": Column("SE", unit, 3),
        "difference": Column("Difference", unit),
        "relative_difference": _SHARE,
    }


def side_by_side(found: Any) -> Iterator[Table]:
    about, name = "Advice and reference points by run.", Column("Quantity", of="name")
    rows = _by_run(found.advice)
    yield Table.of("advice", about, rows, quantity=name, unit=Column("Unit"), **_estimates())
    yield Table.of(
        "runs",
        "The runs, the first of which is the base, and how far each can be compared with it.",
        found.runs,
        run=_RUN,
        stock=Column("Stock", of="assessment.stock"),
        converged=Column("Converged", of="assessment.converged"),
        year=replace(YEAR, of="assessment.advice.year"),
        tier=Column("Tier", of="assessment.advice.tier"),
        inputs_compared=Column("Inputs compared"),
        likelihood_comparable=Column("Likelihood comparable"),
        biomass_factor=Column("Factor on its biomass", form="g"),
    )
    yield Table.of(
        "summary",
        "The run that the others are compared with, and the unit that all biomass is brought to.",
        [found],
        base=Column("Base", of=lambda _: found.runs[0].label),
        biomass_unit=Column("Unit of biomass"),
    )
    rows = _by_run(found.mmb)
    yield Table.of("mmb", "MMB by run.", rows, year=YEAR, **_estimates(found.biomass_unit))
    for field, key, about, form in (
        ("likelihood", "component", "Weighted negative log-likelihoods by component.", ",.3f"),
        ("likelihood_terms", "term", "The likelihood by data series and penalty.", ",.3f"),
        ("parameter_counts", "section", "Estimated parameters.", ",.0f"),
    ):
        yield Table.of(
            field,
            about,
            _by_run(getattr(found, field)),
            **{key: Column("Name", of="name")},
            run=_RUN,
            value=Column("Value", form=form),
            difference=Column("Difference", form=f"+z{form}"),
        )


def _cells(row: Mapping[str, Any]) -> str:
    return "; ".join(f"{one.setting}: {one.base} to {one.value}" for one in row["columns"])


def inputs(runs: Sequence[Any]) -> Iterator[Table]:
    yield Table.of(
        "setting_differences",
        "Settings that differ from the base's.",
        (vars(run) | vars(one) for run in runs for one in run.settings),
        run=_RUN,
        setting=Column("Setting"),
        base=Column("In the base"),
        value=Column("In this run"),
    )
    data = [vars(run) | vars(one) for run in runs for one in run.data]
    keys = {"run": _RUN, "table": Column("Table"), "series": Column("Series")}
    counts = {one: Column(one.capitalize()) for one in ("added", "removed", "changed", "unchanged")}
    about = "Rows of data that differ from the base's."
    yield Table.of("data_differences", about, data, **keys, **counts)
    yield Table.of(
        "row_differences",
        "The rows that differ, up to 200 for each series.",
        (table | vars(row) for table in data for row in table["rows"]),
        **keys,
        change=Column("Change"),
        row=Column("Row"),
        cells=Column("Cells", of=_cells),
    )
