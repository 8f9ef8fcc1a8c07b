"""The rule that reports and the service share: catch from fewer vessels is never shown."""

import re
import unicodedata
from functools import lru_cache

from lithodes.files.numerals import in_ascii

LEAST_VESSELS = 3
UNKNOWN_VESSEL = ""

_PLACEHOLDERS = {"na", "nan", "null", "none", "unk", "unknown", "0"}
_WHOLE_NUMBER = re.compile(r"\+?\d+(\.\d+e\+?\d{1,2}|[.,]00?|\.0*)?")


@lru_cache(4096)
def vessel_key(name: str) -> str:
    """The same for every way of typing one vessel, such as 1234, 01234 and 1234.0.

    In doubt, two names are one vessel: that masks more, and never less.
    """
    text = unicodedata.normalize("NFKD", in_ascii(name)).casefold().strip().lstrip("'#")
    if _WHOLE_NUMBER.fullmatch(text) and (number := float(text.replace(",", "."))).is_integer():
        text = f"{number:.0f}"
    elif re.fullmatch(r"-(1|9+)(\.0*)?", text):
        return UNKNOWN_VESSEL
    text = re.sub(r"^(f/v|f\.v\.|m/v|fv\b|adf&?g)", "", text)
    key = re.sub(r"(?<!\d)0+(?=\d)", "", "".join(filter(str.isalnum, text)))
    return UNKNOWN_VESSEL if key in _PLACEHOLDERS else key
