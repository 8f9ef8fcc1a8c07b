"""An assessment's parameters on the natural scale, beside what was estimated."""

from collections.abc import Iterator
from dataclasses import replace

from lithodes.results import Column, Table
from lithodes.results.tables import Row, figure
from lithodes_services.report.confidential import Confidential, masked_rows
from lithodes_services.report.parts import MASKED, Exhibit, Item, Notice
from lithodes_services.report.subject import Subject

AS_ESTIMATED = (
    "as estimated, under their names in the stock. One that is a logarithm, an offset or a "
    "multiplier is not the quantity itself."
)
_PLAIN = ("estimated", "fixed")


def masked(table: Table, confidential: Confidential) -> Table:
    """A tiny catch lowers the bound of its year's F, so bounds go too."""
    names = {"value", "se", "estimate", "estimate_se", "lower", "status"} & table.columns.keys()
    return masked_rows(table, lambda row: confidential.is_in(row["parameter"]), *names)


def with_unit(row: Row) -> str:
    return Column(row["label"], row["unit"]).heading


def bounds(row: Row) -> str:
    lower, upper = row["lower"], row["upper"]
    if lower == MASKED:
        return MASKED
    if lower is None or upper is None:
        return (
            "" if lower is upper else f"{lower:g} or more" if upper is None else f"up to {upper:g}"
        )
    return f"{lower:.5g} to {upper:.5g}"


def prior(row: Row) -> str:
    return "; ".join(filter(None, (row["prior"], row["penalty"] and f"penalty: {row['penalty']}")))


def _what(row: Row) -> str:
    """As "log multiplier: 1.487 (SE 0.0307); on its upper bound"."""
    how, estimate, se, status = (
        row[k] for k in ("estimated_as", "estimate", "estimate_se", "status")
    )
    if estimate == MASKED:
        return MASKED
    if how and how != "itself":
        # An imported zero may have come through a logarithm.
        how += f": {figure(round(estimate, 12), 4)}" + f" (SE {figure(se, 3)})" * bool(se)
    if status == "fixed":
        return "fixed" if how == "itself" else f"fixed {how}"
    return "; ".join(one for one in (how, status) if one and one not in _PLAIN)


def _shown(table: Table, *left_out: str) -> Table:
    columns = {
        "label": Column("Parameter", of=with_unit),
        "years": Column("Years"),
        "value": Column("Value"),
        "se": Column("SE", form=3),
        "what": Column("Estimated as", of=_what),
        "bounds": Column("Bounds", of=bounds),
        "prior": Column("Prior", of=prior),
    }
    return Table.of(table.name, table.about, table.rows, **columns).without(*left_out)


def is_fixed(row: Row) -> bool:
    """One with a fixed offset from another that is estimated still rests on the fit."""
    return row["se"] is None and (row["status"] == "fixed" or row["estimate"] is None)


def parameters(subject: Subject) -> Iterator[Item]:
    natural, as_estimated = subject.natural_parameters, subject.result.table("parameters")
    in_order = sorted(as_estimated.rows, key=lambda row: "deviations[" in row["parameter"])
    shown = masked(replace(as_estimated, rows=tuple(in_order)), subject.confidential)
    yield Exhibit(shown, caption=f"Parameters {AS_ESTIMATED}", mixed=True, on_page=natural is None)
    if natural is None:
        if shown.rows:
            yield Notice("note", "Natural scales, bounds and priors need the stock's files.")
        return
    words = subject.scale.words(subject.result)
    natural = masked(natural, subject.confidential).reworded(unit=lambda one: words.get(one, one))
    usual, yearly = natural.where(yearly=False), natural.where(yearly=True)
    caption = (
        "Estimated parameters on the natural scale. Bounds and priors apply to what was "
        "estimated, which may be a logarithm or an offset of the value."
    )
    estimated = _shown(usual.where(lambda row: not is_fixed(row)))
    yield Exhibit(estimated, "estimated parameters", caption, mixed=True)
    fixed = _shown(usual.where(is_fixed), "se", "bounds", "prior").labelled(what="Given as")
    yield Exhibit(fixed, "fixed parameters", "Fixed parameters on the natural scale.", mixed=True)
    yield from _yearly(yearly)


def _yearly(yearly: Table) -> Iterator[Exhibit]:
    """A series' bounds and prior are said once, and not in each of its years."""
    series = yearly.where(lambda row: row["status"] != MASKED).with_columns(
        label=Column("Parameter", of=with_unit),
        bounds=Column("Bounds", of=bounds),
        prior=Column("Prior", of=prior),
    )
    keys = ("label", "estimated_as", "bounds", "prior")
    rows = (
        {**own.rows[0], "fixed": own.rows[0]["status"] == "fixed"}
        for own in series.groups(*keys).values()
    )
    columns = {key: series.columns[key] for key in keys}
    columns["estimated_as"] = Column(
        "Estimated as", of=lambda row: "fixed " * row["fixed"] + row["estimated_as"]
    )
    about = "The parameters that have a value for each year, with their bounds and priors."
    yield Exhibit(Table.of("yearly parameter series", about, rows, **columns))
    caption = "Each year's parameters on the natural scale, beside what was estimated."
    shown = _shown(yearly, "bounds", "prior").labelled(years="Year")
    yield Exhibit(shown, "yearly parameters", caption, mixed=True)
