"""The likelihood and the parameters."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from lithodes.results.tables import Row
from lithodes_services.report.parts import MASKED, Item, Table
from lithodes_services.report.subject import Subject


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
    yield Table.of(terms, "likelihood", caption)
    parameters = result.table("parameters")
    if subject.parts or not parameters.rows:
        return
    sections = Counter(name.partition(".")[0] for name in parameters.cells("parameter"))
    if len(sections) > 1:
        counts = [*sections.items(), ("total", len(parameters.rows))]
        yield Table("parameter counts", "Estimated parameters.", ("Section", "Count"), counts)
    hidden = {"value": MASKED, "se": MASKED}
    shown = (
        {**row, **hidden} if subject.confidential.is_in(row["parameter"]) else row
        for row in sorted(parameters.rows, key=lambda row: "deviations[" in row["parameter"])
    )
    caption = "Parameter estimates in natural units, with yearly deviations last."
    yield Table.of(replace(parameters, rows=tuple(shown)), caption=caption, mixed=True)
