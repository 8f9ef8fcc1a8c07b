"""The likelihood and the parameters."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict

from lithodes_services.report.parts import MASKED, Fixed, Item, Table
from lithodes_services.report.subject import Subject


def estimates(subject: Subject) -> Iterator[Item]:
    result = subject.result
    if not result.likelihood_terms:
        return
    rows = []
    for component, total in asdict(result.likelihood).items():
        terms = [one for one in result.likelihood_terms if one.component == component]
        rows += [(component, one.name, Fixed(one.value)) for one in terms]
        rows += [(component, "all terms", Fixed(total))] if len(terms) > 1 else []
    yield Table(
        "likelihood",
        "Weighted negative log-likelihoods.",
        ("Component", "Term", "Value"),
        [*rows, ("objective", "all components", Fixed(result.objective))],
    )
    if subject.parts or not result.parameters:
        return
    sections = Counter(one.name.partition(".")[0] for one in result.parameters)
    if len(sections) > 1:
        counts = [*sections.items(), ("total", len(result.parameters))]
        yield Table("parameter counts", "Estimated parameters.", ("Section", "Count"), counts)
    flags = {
        **dict.fromkeys(result.verdict.not_identified, "not identified"),
        **dict.fromkeys(result.verdict.on_bound, "on a bound"),
    }
    yield Table(
        "parameters",
        "Parameter estimates in natural units, with yearly deviations last.",
        ("Parameter", "Estimate", "SE", "Flag"),
        [
            (
                one.name,
                *((MASKED,) * 2 if subject.confidential.is_in(one.name) else (one.value, one.se)),
                flags.get(one.name, ""),
            )
            for one in sorted(result.parameters, key=lambda one: "deviations[" in one.name)
        ],
        mixed=True,
    )
