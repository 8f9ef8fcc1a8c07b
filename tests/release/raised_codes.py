"""The codes that the source gives its findings, found by reading it."""

import ast
from collections import defaultdict
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[2]
SEVERITIES = ("note", "doubt", "serious")
_WANTED = ast.Call | ast.Return | ast.Assign | ast.AnnAssign | ast.FunctionDef | ast.comprehension


@cache
def nodes():
    files = (file for top in ("core", "plugins", "services") for file in (ROOT / top).rglob("*.py"))
    return [
        (file.relative_to(ROOT).as_posix(), node)
        for file in files
        if "v1" not in file.parts
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, _WANTED)
    ]


def _choices(node):
    if isinstance(node, ast.IfExp):
        return [*_choices(node.body), *_choices(node.orelse)]
    return node.elts if isinstance(node, ast.Set) else [node]


class _Names:
    """What a name may stand for, by the nearest assignment above it."""

    def __init__(self):
        self._given = defaultdict(list)
        for file, node in nodes():
            if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
                target = node.targets[0] if isinstance(node, ast.Assign) else node.target
                each = (getattr(one, "elts", [one]) for one in (target, node.value))
                for name, value in zip(*each, strict=False):
                    self._given[self._key(file, name)].append(value)
        for file, node in nodes():
            match node:
                case ast.comprehension(ast.Tuple([name, *_]), ast.Call(ast.Attribute(of, "items"))):
                    for one in (o for o in self.values(file, of) if isinstance(o, ast.Dict)):
                        self._given[self._key(file, name)].append(
                            ast.copy_location(ast.Set(one.keys), one)
                        )

    @staticmethod
    def _key(file, name):
        # A constant may be imported into another file.
        return text if (text := ast.unparse(name)).isupper() and text[0] != "_" else (file, text)

    def values(self, file, node):
        for one in _choices(node):
            given = self._given[key := self._key(file, one)]
            if not isinstance(key, str):
                above = (value for value in given if value.lineno <= node.lineno)
                given = sorted(above, key=lambda value: value.lineno)[-1:]
            yield from (choice for value in given or [one] for choice in _choices(value))


def _codes_with_severities():
    """`Finding`, and any function that takes a `code`, take the severity next."""
    code_at = {"Finding": 0}
    for _, node in nodes():
        if isinstance(node, ast.FunctionDef):
            names = [one.arg for one in node.args.args if one.arg != "self"]
            if "code" in names and {"severity", "is_serious"} & {*names}:
                code_at[node.name] = names.index("code")
    for file, node in nodes():
        if isinstance(node, ast.Call):
            called = ast.unparse(node.func).rpartition(".")[2]
            named = {one.arg: one.value for one in node.keywords}
            if {"code", "severity"} <= named.keys():
                yield file, named["code"], named["severity"]
            elif called in code_at and len(pair := node.args[code_at[called] :][:2]) == 2:
                yield file, *pair
        elif isinstance(node, ast.Return):
            # A function may choose the two for its caller.
            for pair in (getattr(one, "elts", [])[:2] for one in _choices(node.value)):
                if pair[1:] and getattr(_choices(pair[1])[0], "value", None) in SEVERITIES:
                    yield file, *pair


def _severities(node):
    """Those that are certain. `is_serious` chooses between a doubt and a serious finding."""
    if isinstance(node, ast.Constant):
        return {{True: "serious", False: "doubt"}.get(node.value, node.value)}
    is_test = isinstance(node, ast.Compare | ast.BoolOp)
    return {"doubt", "serious"} if is_test or ast.unparse(node).startswith("severity_if") else set()


@cache
def raised():
    """Each code's severities, as far as the source shows them."""
    names, found = _Names(), defaultdict(set)
    for file, code, severity in _codes_with_severities():
        for one in names.values(file, code):
            if isinstance(one, ast.Constant) and one.value:
                found[one.value].update(*map(_severities, names.values(file, severity)))
    return dict(found)
