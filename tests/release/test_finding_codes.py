"""The source's findings all have codes, and the catalogue has just those."""

import ast
import re
from typing import get_args

from tests.release.raised_codes import SEVERITIES, nodes, raised

from lithodes_services.finding_codes import Quotes, catalogue, topics


def test_codes_are_found_however_they_reach_a_finding():
    found = raised()
    assert (found["not_converged"], found["on_bound"]) == ({"serious"}, {"doubt"})
    # By a constant, a helper, a returned pair, a method, a dictionary's keys and a copy.
    for code in ("units_mislabelled", "absurd_f", "history_rescaled"):
        assert found[code] == {"doubt", "serious"}
    assert {"sexes_pooled", "rows_doubled", "many_refits_failed"} <= found.keys()


def test_the_catalogue_has_every_code_that_is_raised_and_no_other():
    odd = sorted(raised().keys() ^ catalogue().keys())
    assert odd == [], "add or remove these in services/lithodes_services/finding_codes"


def test_the_catalogue_has_each_severity_that_a_code_is_raised_with():
    listed = {name: set(code.severities) for name, code in catalogue().items()}
    assert [name for name, own in raised().items() if own and own != listed.get(name, own)] == []


def test_each_entry_is_whole_and_stands_once():
    assert sum(len(one.codes) for one in topics()) == len(catalogue())
    for name, code in catalogue().items():
        assert all((code.what, code.do, code.severities)), name
        assert {*code.severities} <= {*SEVERITIES}, name
        assert {*code.quotes} <= {*get_args(Quotes)}, name


def test_nothing_is_passed_as_warnings_but_findings():
    """A bare sentence would become `unclassified`, with no severity or place of its own."""
    passed = [
        (file, ast.unparse(keyword.value))
        for file, node in nodes()
        if isinstance(node, ast.Call) and not file.endswith("results/result.py")
        for keyword in node.keywords
        if keyword.arg == "warnings"
    ]
    assert [
        one for one in passed if not re.search(r"(findings|\.warnings)\W*$|^\W*Finding\(", one[1])
    ] == []
