"""The body of a Word file, written from top to bottom."""

import hashlib
import io
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby

from docx.enum.section import WD_ORIENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Emu, Inches

from lithodes_services.report.grid import blocks_of, by_series, lines_per_row
from lithodes_services.report.labels import in_words, printable
from lithodes_services.report.parts import Exhibit, Figure, Filed, Headlines, Notice
from lithodes_services.report.word import markup, styles
from lithodes_services.report.word.markup import field, paragraph, runs
from lithodes_services.report.word.outline import Placed

# It leaves room on the page for a heading and a caption.
_TALLEST_FIGURE = Inches(7.7)
_LEAST_ROWS_SIDEWAYS, _MOST_LINES_UPRIGHT = 20, 2.5


def kind_of(filed: Filed) -> str:
    return "Figure" if isinstance(filed.item, Figure) else "Table"


def _listed(things: Sequence[str]) -> str:
    """Of pieces that are XML already."""
    *first, last = things
    return runs(", ").join(first) + runs(" and ") * bool(first) + last


def _is_cramped(exhibit: Exhibit) -> bool:
    """A long table of many words reads better in landscape."""
    lines = (lines_per_row(one, markup.UPRIGHT) for one in blocks_of(exhibit, markup.UPRIGHT))
    return len(exhibit.table.rows) >= _LEAST_ROWS_SIDEWAYS and max(lines) > _MOST_LINES_UPRIGHT


class Body:
    def __init__(self, in_order: Iterable[Filed], stamp: str) -> None:
        """The tables and figures are given in the order in which they will stand."""
        self.document, self._stamp = styles.empty_document(), stamp
        self._is_sideways = False
        self._numbers: dict[str, int] = {}
        self._bookmarks: dict[str, str] = {}
        counts = Counter[str]()
        for one in in_order:
            kind = kind_of(one)
            name = f"{kind} {one.stem.split('-', 2)[2]}"
            counts.update((kind, name))
            self._numbers[one.stem] = counts[kind]
            # From its name, so that prose pasted from an earlier chapter still finds it.
            digest = hashlib.sha256(f"{name} {counts[name]}".encode()).hexdigest()
            self._bookmarks[one.stem] = f"_Ref{int(digest, 16) % 10**12:012}"

    def _add(self, xml: str) -> None:
        end = self.document.element.body[-1]
        for element in list(parse_xml(f"<w:body {nsdecls('w')}>{xml}</w:body>")):
            end.addprevious(element)

    def say(self, text: str, style: str = "Body Text") -> None:
        self._add(paragraph(style, runs(text)))

    def heading(self, text: str, level: int, on_new_page: bool = False) -> None:
        self._add(paragraph(f"heading {level}", runs(text), markup.NEW_PAGE * on_new_page))

    def ask(self, prompt: str) -> None:
        self.say(f"[Author: {prompt}]", styles.PROMPT)

    def cite(self, sentences: Iterable[tuple[str, Sequence[Filed]]]) -> None:
        """Each sentence ends with the tables and figures that it tells of, if there are any."""
        each = [runs(words) + self._references(cited) for words, cited in sentences]
        if each:
            self._add(paragraph("Body Text", runs(" ").join(each)))

    def _references(self, cited: Sequence[Filed]) -> str:
        kinds = []
        for kind in ("Table", "Figure"):
            own = {self._numbers[one.stem]: one.stem for one in cited if kind_of(one) == kind}
            spans = []
            for _, run in groupby(enumerate(sorted(own)), lambda pair: pair[1] - pair[0]):
                fields = [field(f"REF {self._bookmarks[own[n]]} \\h", str(n)) for _, n in run]
                spans += [fields[0] + runs(" to ") + fields[-1]] if len(fields) > 2 else fields
            if spans:
                kinds.append(runs(f"{kind}{'s' * (len(own) > 1)} ") + _listed(spans))
        return runs(" ") + _listed(kinds) + runs(".") if kinds else ""

    def show(self, placed: Placed) -> None:
        item, part = placed.item, f"({placed.chapter.part}) " * bool(placed.chapter.part)
        if isinstance(item, Headlines):
            each = (
                runs(f"{in_words(one.label)}: ")
                + runs(one.value, bold=True)
                + runs(f" ({one.beneath})" * bool(one.beneath) + ". ")
                for one in item.each
            )
            self._add(paragraph("Body Text", runs(part) + "".join(each)))
        elif isinstance(item, Notice):
            style, kept = styles.NOTICES[item.tone], markup.KEEP_WITH_NEXT * bool(item.lines)
            self._add(paragraph(style, runs(part + item.heading, bold=True), kept))
            for line in item.lines:
                self.say(line, style)
        elif isinstance(item.item, Exhibit):
            self._table(item, item.item, placed.chapter.stamp)
        else:
            self._figure(item)

    def _caption(self, filed: Filed) -> str:
        kind, number = kind_of(filed), self._numbers[filed.stem]
        counter = field(f"SEQ {kind} \\* ARABIC", str(number))
        place = list(self._bookmarks).index(filed.stem)
        marked = markup.bookmarked(counter, self._bookmarks[filed.stem], place)
        return runs(f"{kind} ") + marked + runs(f". {in_words(filed.item.caption)}")

    def _table(self, filed: Filed, exhibit: Exhibit, stamp: str) -> None:
        note = f"{stamp * (stamp != self._stamp)} {exhibit.remark}".strip()
        again = field(f"REF {self._bookmarks[filed.stem]}", str(self._numbers[filed.stem]))
        caption = self._caption(filed)
        for series, own in by_series(exhibit).items():
            is_sideways = _is_cramped(own)
            across = markup.SIDEWAYS if is_sideways else markup.UPRIGHT
            self._turn_paper(is_sideways)
            for block in blocks_of(own, across):
                self._add(paragraph("caption", caption, markup.ABOVE_A_TABLE))
                self._add(markup.table(block, across, series))
                self.say(note, "Table Note")
                caption = runs("Table ") + again + runs(", continued.")
        self._turn_paper(False)

    def _turn_paper(self, is_sideways: bool) -> None:
        if is_sideways != self._is_sideways:
            paper, self._is_sideways = self.document.add_section(), is_sideways
            paper.orientation = WD_ORIENT.LANDSCAPE if is_sideways else WD_ORIENT.PORTRAIT
            paper.page_width, paper.page_height = paper.page_height, paper.page_width

    def _figure(self, filed: Filed) -> None:
        holder = self.document.add_paragraph(style="Figure").add_run()
        picture = holder.add_picture(io.BytesIO(filed.files["png"]), width=styles.TEXT_WIDTH)
        if picture.height > _TALLEST_FIGURE:
            picture.width = Emu(picture.width * _TALLEST_FIGURE // picture.height)
            picture.height = _TALLEST_FIGURE
        (about,) = holder.element.xpath(".//wp:docPr")
        about.set("name", f"{filed.stem}.png")
        about.set("descr", printable(in_words(filed.item.caption)))
        self._add(paragraph("caption", self._caption(filed)))

    def frame(self, title: str) -> None:
        """What every page carries."""
        paper = self.document.sections[0]
        top = paragraph("header", runs(title))
        top += paragraph("Stamp", runs(self._stamp)) * bool(self._stamp)
        for margin, xml in (
            (paper.header, top),
            (paper.footer, paragraph("footer", field("PAGE", "1"))),
        ):
            margin.is_linked_to_previous = False
            margin.part.element[:] = list(parse_xml(f"<w:body {nsdecls('w')}>{xml}</w:body>"))
