"""An empty chapter: its paper and its styles. An author restyles the whole by changing these."""

import docx
from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Inches

TEXT_WIDTH, TEXT_HEIGHT = Inches(6.5), Inches(9)
TABLE_POINTS = 9
TABLE, CELL = "SAFETable", "TableText"
PROMPT = "Note to Author"
NOTICES = {"bad": "Serious Finding", "warning": "Finding", "good": "Finding", "note": "Finding"}

_FONT = "Times New Roman"
_KEPT, _BOLD, _ITALIC = "<w:keepNext/><w:keepLines/>", "<w:b/>", "<w:i/>"
_SERIOUS = '<w:b/><w:color w:val="A33F00"/>'


def _spaced(before: float, after: float) -> str:
    return f'<w:spacing w:before="{20 * before:.0f}" w:after="{20 * after:.0f}"/>'


def _size(points: int) -> str:
    return f'<w:sz w:val="{2 * points}"/>'


def _boxed(line: str, fill: str) -> str:
    return (
        f'<w:pBdr><w:left w:val="single" w:sz="24" w:space="6" w:color="{line}"/></w:pBdr>'
        f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>{_spaced(3, 6)}<w:ind w:left="180"/>'
    )


def _heading(level: int, before: int) -> str:
    return f'{_KEPT}{_spaced(before, 4)}<w:outlineLvl w:val="{level - 1}"/>'


# By name: the style that it builds on, its paragraph and its letters.
_PARAGRAPHS = {
    "Body Text": ("Normal", _spaced(0, 6), ""),
    "Title": ("Normal", _KEPT + _spaced(0, 4), _BOLD + _size(18)),
    "Subtitle": ("Normal", _KEPT + _spaced(0, 8), _size(13)),
    "heading 1": ("Normal", _heading(1, 18), _BOLD + _size(14)),
    "heading 2": ("Normal", _heading(2, 10), _BOLD + _size(12)),
    "heading 3": ("Normal", _heading(3, 8), _BOLD + _ITALIC),
    "caption": ("Normal", "<w:keepLines/>" + _spaced(4, 12), _size(10)),
    "header": ("Normal", "", _size(9)),
    "footer": ("Normal", '<w:jc w:val="center"/>', _size(9)),
    "Stamp": ("Header", '<w:jc w:val="center"/>', _SERIOUS + _size(10)),
    "Figure": ("Normal", f'<w:keepNext/>{_spaced(6, 0)}<w:jc w:val="center"/>', ""),
    "Table Text": ("Normal", _spaced(0.5, 0.5), _size(TABLE_POINTS)),
    "Table Number": (CELL, '<w:jc w:val="right"/>', ""),
    "Table Heading": (CELL, "<w:keepNext/>", _BOLD),
    "Table Note": ("Normal", _spaced(3, 10), _size(TABLE_POINTS)),
    PROMPT: (
        "Normal",
        _boxed("0072B2", "EEF5FA"),
        f'{_ITALIC}<w:color w:val="005A8E"/>{_size(10)}',
    ),
    NOTICES["note"]: ("Normal", _boxed("999999", "F5F5F5"), _size(10)),
    NOTICES["bad"]: ("Normal", _boxed("A33F00", "FBE6D9"), ""),
}
_RULE = 'w:val="single" w:sz="6" w:space="0" w:color="000000"'
_TABLE_STYLE = f"""
<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="{TABLE}">
  <w:name w:val="SAFE Table"/><w:basedOn w:val="TableNormal"/>
  <w:tblPr>
    <w:tblBorders><w:top {_RULE}/><w:bottom {_RULE}/></w:tblBorders>
    <w:tblCellMar><w:left w:w="80" w:type="dxa"/><w:right w:w="80" w:type="dxa"/></w:tblCellMar>
  </w:tblPr>
  <w:tblStylePr w:type="firstRow">
    <w:tcPr><w:tcBorders><w:bottom {_RULE}/></w:tcBorders></w:tcPr>
  </w:tblStylePr>
</w:style>"""
_DEFAULTS = f"""
<w:docDefaults {nsdecls("w")}><w:rPrDefault><w:rPr>
  <w:rFonts w:ascii="{_FONT}" w:hAnsi="{_FONT}" w:cs="{_FONT}"/>{_size(11)}<w:lang w:val="en-US"/>
</w:rPr></w:rPrDefault><w:pPrDefault><w:pPr><w:widowControl/></w:pPr></w:pPrDefault>
</w:docDefaults>"""
# Otherwise Word opens it in compatibility mode.
_TODAYS_WORD = (
    f'<w:compatSetting {nsdecls("w")} w:name="compatibilityMode" '
    'w:uri="http://schemas.microsoft.com/office/word" w:val="15"/>'
)


def empty_document() -> Document:
    document = docx.Document()
    styles = document.styles.element
    styles.replace(styles.find(qn("w:docDefaults")), parse_xml(_DEFAULTS))
    for style in styles.findall(qn("w:style")):
        if not style.default and not style.styleId.startswith(("ListBullet", "ListNumber")):
            styles.remove(style)
    for name, (base, paragraph, letters) in _PARAGRAPHS.items():
        # Enter, at the end of anything but a cell, begins a paragraph of the author's own.
        follows = "" if CELL in (base, id_of(name)) else '<w:next w:val="BodyText"/>'
        style = (
            f'<w:style {nsdecls("w")} w:type="paragraph" w:styleId="{id_of(name)}">'
            f'<w:name w:val="{name}"/><w:basedOn w:val="{base}"/>{follows}<w:qFormat/>'
            f"<w:pPr>{paragraph}</w:pPr><w:rPr>{letters}</w:rPr></w:style>"
        )
        styles.append(parse_xml(style))
    styles.append(parse_xml(_TABLE_STYLE))
    for compatibility in document.settings.element.findall(qn("w:compat")):
        compatibility[:] = [parse_xml(_TODAYS_WORD)]
    paper = document.sections[0]
    paper.page_width, paper.page_height = Inches(8.5), Inches(11)
    paper.left_margin = paper.right_margin = paper.top_margin = paper.bottom_margin = Inches(1)
    # The template's picture of its first page is not of ours.
    related = document.part.package.rels
    for key in [key for key, one in related.items() if one.reltype.endswith("thumbnail")]:
        del related[key]
    return document


def id_of(name: str) -> str:
    return name.title().replace(" ", "")
