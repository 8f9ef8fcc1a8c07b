"""The source's findings all have codes, and the serious ones are explained."""

import ast
import re
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def nodes():
    files = (file for top in ("core", "plugins", "services") for file in (ROOT / top).rglob("*.py"))
    return [
        (file.relative_to(ROOT).as_posix(), node)
        for file in files
        if "v1" not in file.parts
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call | ast.Return | ast.Assign | ast.AnnAssign | ast.FunctionDef)
    ]


def choices(node):
    return [*choices(node.body), *choices(node.orelse)] if isinstance(node, ast.IfExp) else [node]


def serious_codes(nodes):
    """`Finding`, and any function that takes a `code`, take the severity next."""
    code_at, assigned = {"Finding": 0}, defaultdict(list)
    for file, node in nodes:
        if isinstance(node, ast.FunctionDef):
            names = [one.arg for one in node.args.args]
            if "code" in names and {"severity", "is_serious"} & {*names}:
                code_at[node.name] = names.index("code")
        elif isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            each = (getattr(one, "elts", [one]) for one in (target, node.value))
            for name, value in zip(*each, strict=False):
                # A constant may be imported into another file.
                key = text if (text := ast.unparse(name)).isupper() else (file, text)
                assigned[key].append(value)

    def values(file, node):
        for one in choices(node):
            name = ast.unparse(one)
            above = [own for own in assigned[file, name] if own.lineno < node.lineno]
            nearest = sorted(above, key=lambda own: own.lineno)[-1:]
            yield from choices([one, *assigned[name], *nearest][-1])

    def code_and_severity(node):
        if isinstance(node, ast.Call) and (at := code_at.get(ast.unparse(node.func))) is not None:
            return node.args[at : at + 2]
        # A function may choose the two for its caller.
        pair = getattr(node.value, "elts", [])[:2] if isinstance(node, ast.Return) else []
        return pair if pair and "'serious'" in ast.unparse(pair[-1]) else []

    for file, node in nodes:
        if len(pair := code_and_severity(node)) < 2:
            continue
        code, severity = (values(file, one) for one in pair)
        if set(map(ast.unparse, severity)) - {"'note'", "'doubt'", "False"}:
            yield from (one.value for one in code if isinstance(one, ast.Constant) and one.value)


def test_every_code_that_can_be_serious_has_a_row_in_the_docs(nodes):
    codes = set(serious_codes(nodes))
    # One that is always serious, one named by a constant, and two that come through helpers.
    assert {"not_converged", "units_mislabelled", "absurd_f", "history_rescaled"} <= codes
    assert "on_bound" not in codes
    page = (ROOT / "docs/reference/findings.md").read_text(encoding="utf-8")
    cells = re.findall(r"^\|([^|]*)\|", page.partition("## The serious ones")[2], re.MULTILINE)
    assert sorted(codes - set(re.findall(r"`(\w+)`", " ".join(cells)))) == []


def test_nothing_is_passed_as_warnings_but_findings(nodes):
    """A bare sentence would become `unclassified`, with no severity or place of its own."""
    passed = [
        (file, ast.unparse(keyword.value))
        for file, node in nodes
        if isinstance(node, ast.Call) and not file.endswith("results/result.py")
        for keyword in node.keywords
        if keyword.arg == "warnings"
    ]
    assert [
        one for one in passed if not re.search(r"(findings|\.warnings)\W*$|^\W*Finding\(", one[1])
    ] == []
