"""Takes R's notation apart at its commas and brackets. Nothing is ever evaluated."""

import re

# An apostrophe inside a word, as in captain's, opens nothing.
_QUOTED = r"""`[^`]*`|(?<!\w)"[^"]*"|(?<!\w)'[^']*'"""
_TOKEN = re.compile(rf"{_QUOTED}|.", re.DOTALL)
_CLOSER = {"(": ")", "[": "]", "{": "}"}
_CALL = re.compile(r"([\w.]+) ?\((.*)\)")
_KEYWORD = re.compile(r"([\w.]+) ?= ?(.*)")


def split(text: str, separators: str) -> list[str]:
    """At the separators that are outside all brackets and quotes."""
    parts, awaited = [""], list[str]()
    for token in _TOKEN.findall(text):
        if token in _CLOSER:
            awaited.append(_CLOSER[token])
        elif token in _CLOSER.values() and (not awaited or awaited.pop() != token):
            raise ValueError(f"{text[:60]!r} has a {token} that closes nothing")
        if token in separators and not awaited:
            parts.append("")
        else:
            parts[-1] += token
    if awaited:
        raise ValueError(f"{text[:60]!r} lacks a {awaited[-1]}")
    return [part.strip() for part in parts if part.strip()]


def is_quoted(text: str) -> bool:
    return bool(re.fullmatch(_QUOTED, text))


def unquoted(text: str) -> str:
    return text[1:-1] if is_quoted(text) else text


def call(text: str) -> tuple[str, list[str], dict[str, str]] | None:
    """The function's name, its arguments and its keywords, if the text looks like a call."""
    if not (found := _CALL.fullmatch(text)):
        return None
    try:
        parts = split(found[2], ",")
    except ValueError:
        # Its first bracket closes early, as in s(a) * s(b).
        return None
    arguments, keywords = [], {}
    for part in parts:
        if not (keyword := _KEYWORD.fullmatch(part)):
            arguments.append(part)
        elif keyword[1].lower() in keywords:
            raise ValueError(f"{text[:60]}: {keyword[1]} is given twice")
        else:
            keywords[keyword[1].lower()] = keyword[2]
    return found[1].lower(), arguments, keywords


def values(text: str) -> list[str]:
    """Those of c(5, 6), or a single one."""
    found = call(text)
    return [unquoted(one) for one in (found[1] if found and found[0] == "c" else [text])]
