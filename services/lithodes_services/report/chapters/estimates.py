"""The likelihood, the parameters, and the data that were read."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from lithodes.results import Column, Table
from lithodes.results.tables import Row
from lithodes_services.report.chapters.parameters import parameters
from lithodes_services.report.confidential import masked_rows
from lithodes_services.report.parts import Exhibit, Item
from lithodes_services.report.subject import Subject


def data_read(subject: Subject) -> Iterator[Item]:
    for table in subject.result.tidy():
        if table.name in ("inputs", "part_inputs") and table.rows:
            yield subject.table(table)


def estimates(subject: Subject) -> Iterator[Item]:
    yield from _likelihood(subject)
    yield from _minima(subject)
    if subject.parts:
        return
    names = subject.result.table("parameters").cells("parameter")
    sections = Counter(re.split(r"[.\[]", name)[0] for name in names)
    if len(sections) > 1:
        sections["total"] = len(names)
        rows = [{"section": name, "count": count} for name, count in sections.items()]
        columns = {"section": Column("Section"), "count": Column("Count")}
        yield Exhibit(Table.of("parameter counts", "Estimated parameters.", rows, **columns))
    yield from parameters(subject)


def _likelihood(subject: Subject) -> Iterator[Item]:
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
    yield Exhibit(terms, "likelihood", "Weighted negative log-likelihoods.")


def _minima(subject: Subject) -> Iterator[Item]:
    result = subject.result
    if not result.search or len(result.minima) < 2:
        return
    minima = result.table("found_minima")
    minima = masked_rows(minima, lambda row: row["doubt"] and subject.confidential.years, "doubt")
    caption = f"The lowest minima, and a plain descent's. {result.search.statement}"
    yield subject.table(minima, "found minima", caption)
