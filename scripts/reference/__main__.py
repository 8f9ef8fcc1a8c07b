"""Write the generated pages, or only those named: `python -m scripts.reference settings.md`."""

import sys

from scripts.reference.pages import FOLDER, MAKERS, text_of

for name in sys.argv[1:] or MAKERS:
    (FOLDER / name).write_text(text_of(name), encoding="utf-8", newline="\n")
