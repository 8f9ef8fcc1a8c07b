"""A report as its reader meets it."""

import csv
from html.parser import HTMLParser
from pathlib import Path

from lithodes_services.report.destination import folder_beside


class Written(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.folder, self.tags, self._words = folder_beside(Path(page)), [], []
        html = Path(page).read_text(encoding="utf-8")
        self.feed(html.replace("<sub>", "_").replace("</sub>", ""))
        self.text = " ".join(" ".join(self._words).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if self.lasttag not in ("style", "title"):
            self._words.append(data)

    def files(self, pattern):
        return sorted(self.folder.glob(pattern))

    def table(self, name):
        """The rows of the first table whose file has this name."""
        with self.files(f"table-??-{name}.csv")[0].open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def column(self, name, header, by):
        return {row[by]: row[header] for row in self.table(name)}
