"""A report as its reader meets it."""

import csv
from html.parser import HTMLParser
from pathlib import Path

import docx
from docx.table import Table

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


class Chapter:
    """A Word file. `tables` has each one's caption, the heading above it and its rows."""

    def __init__(self, file):
        self.document, self.headings, self.tables, lines = docx.Document(file), [], [], []
        names = {one.style_id: one.name for one in self.document.styles}
        for one in self.document.iter_inner_content():
            if isinstance(one, Table):
                rows = [[cell.text for cell in row.cells] for row in one.rows]
                self.tables.append((lines[-1], self.headings[-1], rows))
                lines += map(" | ".join, rows)
                continue
            lines.append(one.text)
            self.headings += [one.text] * names[one._p.style].startswith("Heading")
        self.text = "\n".join(lines).replace("\N{NO-BREAK SPACE}", " ")
        self.header = "\n".join(one.text for one in self.document.sections[0].header.paragraphs)

    def table(self, words):
        """The heading that the first table with these words in its caption is under, and it."""
        return next((above, rows) for caption, above, rows in self.tables if words in caption)
