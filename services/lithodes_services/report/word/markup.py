"""Paragraphs, fields and tables in Word's XML. Text enters only through `runs`, which escapes it.

python-docx has no fields, and takes seconds over the cells of a large stock's tables.
"""

from collections.abc import Sequence
from xml.sax.saxutils import escape

from lithodes_services.report.grid import Block, PrintedColumn, lines_per_row, widths_of
from lithodes_services.report.labels import SYMBOL, printable
from lithodes_services.report.parts import TO_FILL_IN
from lithodes_services.report.word import styles

# In twentieths of a point. A digit is half as wide as its type is high.
_DIGIT = 10 * styles.TABLE_POINTS
UPRIGHT, SIDEWAYS = (one.twips / _DIGIT for one in (styles.TEXT_WIDTH, styles.TEXT_HEIGHT))
_MOST_LINES_KEPT_TOGETHER, _ROWS_KEPT_AT_ENDS = 50, 3


def runs(text: str, bold: bool = False) -> str:
    found = []
    for at, piece in enumerate(SYMBOL.split(printable(text))):
        looks = "<w:b/>" * bold + '<w:vertAlign w:val="subscript"/>' * (at % 3 == 2)
        if piece:
            words = f'<w:t xml:space="preserve">{escape(piece)}</w:t>'
            found.append(f"<w:r>{looks and f'<w:rPr>{looks}</w:rPr>'}{words}</w:r>")
    return "".join(found)


def field(code: str, shown: str) -> str:
    """`shown` stands until Word next updates its fields."""
    begin, separate, end = (
        f'<w:r><w:fldChar w:fldCharType="{one}"/></w:r>' for one in ("begin", "separate", "end")
    )
    instruction = f'<w:r><w:instrText xml:space="preserve"> {code} </w:instrText></w:r>'
    return begin + instruction + separate + runs(shown) + end


def bookmarked(content: str, name: str, number: int) -> str:
    start = f'<w:bookmarkStart w:id="{number}" w:name="{name}"/>'
    return f'{start}{content}<w:bookmarkEnd w:id="{number}"/>'


KEEP_WITH_NEXT, NEW_PAGE, RIGHT = "<w:keepNext/>", "<w:pageBreakBefore/>", '<w:jc w:val="right"/>'
ABOVE_A_TABLE = f'{KEEP_WITH_NEXT}<w:spacing w:before="160" w:after="80"/>'


def paragraph(style: str, content: str, layout: str = "") -> str:
    own = f'<w:pStyle w:val="{styles.id_of(style)}"/>'
    return f"<w:p><w:pPr>{own}{layout}</w:pPr>{content}</w:p>"


def _row(paragraphs: Sequence[str], widths: Sequence[int], is_heading: bool = False) -> str:
    low = '<w:vAlign w:val="bottom"/>' * is_heading
    cells = (
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{low}</w:tcPr>{one}</w:tc>'
        for one, width in zip(paragraphs, widths, strict=True)
    )
    repeated = "<w:tblHeader/>" * is_heading
    return f"<w:tr><w:trPr><w:cantSplit/>{repeated}</w:trPr>{''.join(cells)}</w:tr>"


def _heading(column: PrintedColumn, width: float) -> str:
    """Its unit stays on one line if there is room."""
    label, opening, unit = column.heading.rpartition(" (")
    if opening and 1.1 * (len(unit) + 3) < width < 1.1 * (len(column.heading) + 3):
        unit = unit.replace(" ", "\N{NO-BREAK SPACE}")
    return paragraph("Table Heading", runs(label + opening + unit), RIGHT * column.is_numeric)


def table(block: Block, across: float, title: str = "") -> str:
    """A `title` spans the columns, and is repeated on each page with their headings."""
    needed = widths_of(block, across)
    # The columns that the author is to write in share the rest of the line.
    is_blank = [TO_FILL_IN in one.cells for one in block]
    spare = (across - sum(needed)) / max(sum(is_blank), 1)
    widths = [int((one + spare * own) * _DIGIT) for one, own in zip(needed, is_blank, strict=True)]
    headings = [_heading(one, width / _DIGIT) for one, width in zip(block, widths, strict=True)]
    rows, count = [_row(headings, widths, is_heading=True)], len(block[0].cells)
    if title:
        spanning = f'<w:tcPr><w:gridSpan w:val="{len(block)}"/></w:tcPr>'
        cell = f"<w:tc>{spanning}{paragraph('Table Heading', runs(title))}</w:tc>"
        rows.insert(0, f"<w:tr><w:trPr><w:tblHeader/></w:trPr>{cell}</w:tr>")
    is_short = count * lines_per_row(block, across) <= _MOST_LINES_KEPT_TOGETHER
    for at in range(count):
        is_near_an_end = min(at + 1, count - at) <= _ROWS_KEPT_AT_ENDS
        kept = KEEP_WITH_NEXT * (is_short or is_near_an_end)
        cells = [
            paragraph("Table Number" if one.is_numeric else "Table Text", runs(one.cells[at]), kept)
            for one in block
        ]
        rows.append(_row(cells, widths))
    grid = "".join(f'<w:gridCol w:w="{one}"/>' for one in widths)
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{styles.TABLE}"/>'
        f'<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
        '<w:tblLook w:val="0620" w:firstRow="1" w:noHBand="1" w:noVBand="1"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )
