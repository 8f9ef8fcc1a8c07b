"""Names as a reader is shown them. The files beside a report keep them as they are typed."""

import re

SYMBOL = re.compile(r"\b([BF])_(MSY|OFL)\b")
"""Its second part is set as a subscript."""

_NAME = re.compile(r"(?<![\w./\\'`-])[^\W\d]\w*(?:\.\w+)*(?![\w/\\'`])")
_FILE = re.compile(r"\.(csv|tsv|xlsx|toml|json|dat|ctl|prj|par|pin|out)$", re.IGNORECASE)
# Only a dotted name that begins so is ours. Any other may be a model's number, a file or a setting.
_SECTIONS = {
    "fleets": "",
    "catch": "catch",
    "indices": "index",
    "compositions": "sizes",
    **{one: one for one in ("male", "female", "recruitment", "initial", "effort", "tags")},
}
_WORDS = {
    "size_50": "size at 50%",
    "size_95": "size at 95%",
    "log_mean_f": "log mean F",
    "f_deviations": "F deviations",
    "female_f_deviations": "female F deviations",
    "log_sd": "log SD",
    "extra_cv": "extra CV",
    "cv": "CV",
    "sd": "SD",
}
_CONTROL_CODES = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """XML, and so SVG and Word, cannot hold control codes."""
    return _CONTROL_CODES.sub(" ", text)


def _said(found: re.Match[str]) -> str:
    name = found[0]
    first, *others = name.split(".")
    if not others:
        words = name if SYMBOL.fullmatch(name) else name.replace("_", " ").strip() or name
        return re.sub(r"^([bf]) msy\b", lambda symbol: f"{symbol[1].upper()}_MSY", words)
    if first not in _SECTIONS or _FILE.search(name):
        return name
    each = (_SECTIONS[first], *(_WORDS.get(one, one.replace("_", " ")) for one in others))
    return ", ".join(filter(None, each))


def in_words(text: str) -> str:
    """ "fleets.Pot_Fishery.retention.size_50" becomes "Pot Fishery, retention, size at 50%"."""
    return re.sub(r"(?<=[\w%])\[(?=\d)", " [", _NAME.sub(_said, text))
