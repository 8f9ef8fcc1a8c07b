"""An assessment's parameters on the natural scale, beside what was estimated."""

import re
from collections.abc import Iterator
from dataclasses import replace

from lithodes.results import Column, Table
from lithodes.results.tables import Row, figure, year_spans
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


def _signed(text: str) -> str:
    """A line may break after a hyphen, which would part a number from its sign."""
    return re.sub(r"(?<!\w)-(?=\d)", "\N{MINUS SIGN}", text)


def bounds_and_prior(row: Row) -> str:
    lower, upper = row["lower"], row["upper"]
    if lower == MASKED:
        return MASKED
    if lower is None:
        bounds = "" if upper is None else f"up to {upper:.5g}"
    else:
        bounds = f"{lower:.5g} or more" if upper is None else f"{lower:.5g} to {upper:.5g}"
    penalty = row["penalty"] and f"penalty: {row['penalty']}"
    return _signed("; ".join(filter(None, (bounds, row["prior"], penalty))))


HELD = Column("Bounds and prior", of=bounds_and_prior)


def _what(row: Row) -> str:
    """As "log multiplier: 1.487 (SE 0.0307); on its upper bound"."""
    how, estimate, se, status = (
        row[k] for k in ("estimated_as", "estimate", "estimate_se", "status")
    )
    if estimate == MASKED:
        return MASKED
    if how and how != "itself":
        # An imported zero may have come through a logarithm.
        how += f": {_signed(figure(round(estimate, 12), 4))}" + f" (SE {figure(se, 3)})" * bool(se)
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
        "held": HELD,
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
    fixed = _shown(usual.where(is_fixed), "se", "held").labelled(what="Given as")
    yield Exhibit(fixed, "fixed parameters", "Fixed parameters on the natural scale.", mixed=True)
    yield from _yearly(yearly)


def _yearly(yearly: Table) -> Iterator[Exhibit]:
    """A series' bounds and prior are said once, and not in each of its years."""

    def how(row: Row) -> str:
        return ("fixed " if row["status"] == "fixed" else "") + str(row["estimated_as"])

    series = yearly.where(lambda row: row["status"] != MASKED).with_columns(
        label=Column("Parameter", of=with_unit), how=Column("Estimated as", of=how), held=HELD
    )
    rows = (
        {**own.rows[0], "years": year_spans({int(years[:4]) for years in own.cells("years")})}
        for own in series.groups("label", "how", "held").values()
    )
    series = replace(series, rows=tuple(rows)).select("label", "years", "how", "held")
    caption = "The parameters that have a value for each year, with their bounds and priors."
    yield Exhibit(series, "yearly parameter series", caption)
    recent_first = (row for own in yearly.groups("label").values() for row in reversed(own.rows))
    shown = _shown(replace(yearly, rows=tuple(recent_first)), "held").labelled(years="Year")
    caption = "Each year's parameters on the natural scale, beside what was estimated."
    yield Exhibit(shown, "yearly parameters", caption, mixed=True)
