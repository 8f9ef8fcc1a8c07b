"""The likelihood, the parameters, and the data that were read."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from lithodes.results import Column, Table
from lithodes.results.tables import Row
from lithodes_services.report.confidential import masked_rows
from lithodes_services.report.parts import Exhibit, Item
from lithodes_services.report.subject import Subject


def data_read(subject: Subject) -> Iterator[Item]:
    for table in subject.result.tidy():
        if table.name in ("inputs", "part_inputs") and table.rows:
            yield subject.table(table)


def estimates(subject: Subject) -> Iterator[Item]:
    result = subject.result
    terms = result.table("likelihood_terms")
    if not terms.rows:
        return
    rows: list[Row] = []
    for total in result.table("likelihood").rows:
        own = terms.where(component=total["component"]).rows
        rows += [*own, {**total, "term": "all terms"}] if len(own) > 1 else own
    terms = replace(terms, rows=tuple(rows))
    terms = terms.with_row(component="objective", term="all components", value=result.objective)
    caption = "Weighted negative log-likelihoods."
    yield Exhibit(terms, "likelihood", caption)
    yield from _minima(subject)
    parameters = result.table("parameters")
    if subject.parts or not parameters.rows:
        return
    sections = Counter(name.partition(".")[0] for name in parameters.cells("parameter"))
    if len(sections) > 1:
        sections["total"] = len(parameters.rows)
        rows = [{"section": name, "count": count} for name, count in sections.items()]
        columns = {"section": Column("Section"), "count": Column("Count")}
        yield Exhibit(Table.of("parameter counts", "Estimated parameters.", rows, **columns))
    in_order = sorted(parameters.rows, key=lambda row: "deviations[" in row["parameter"])
    shown = masked_rows(
        replace(parameters, rows=tuple(in_order)),
        lambda row: subject.confidential.is_in(row["parameter"]),
        *("value", "se"),
    )
    caption = "Parameter estimates in natural units, with yearly deviations last."
    yield Exhibit(shown, caption=caption, mixed=True)


def _minima(subject: Subject) -> Iterator[Item]:
    result = subject.result
    if not result.search or len(result.minima) < 2:
        return
    minima = result.table("found_minima")
    minima = masked_rows(minima, lambda row: row["doubt"] and subject.confidential.years, "doubt")
    caption = f"The lowest minima, and a plain descent's. {result.search.statement}"
    yield subject.table(minima, "found minima", caption)
