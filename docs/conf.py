"""Builds the manual as a site that needs no network. `make manual` runs it."""

import re
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

project = html_title = "Lithodes"
extensions = ["myst_parser"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
# A flag in a heading or a sentence must keep its two hyphens.
smartquotes = False
suppress_warnings = ["misc.highlighting_failure"]
html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_math_renderer = "mathml"
html_show_copyright = html_show_sourcelink = False

_FOLDER = Path(__file__).parent.resolve()
_LINK = re.compile(r"\[([^\]]+)\]\((\.\./[^)#]*)[^)]*\)")
_LIST_OF_PAGES = re.compile(r"^## (.+)\n\n((?:.+\n)+)", re.MULTILINE)


def _typeset(writer: HTML5Translator, node: nodes.Element) -> None:
    """Browsers draw MathML themselves, so an equation needs no script from elsewhere."""
    is_block = isinstance(node, nodes.math_block)
    latex = node.astext().replace("{aligned}", "{align*}")
    mathml = convert(latex, display="block" if is_block else "inline")
    if unknown := re.findall(r"\\[a-zA-Z]+|<mi>&</mi>", mathml):
        logging.getLogger(__name__).warning("cannot typeset %s", unknown, location=node)
    writer.body.append(f'<div class="equation">{mathml}</div>' if is_block else mathml)
    raise nodes.SkipNode


def _for_the_site(_: Sphinx, page: str, source: list[str]) -> None:
    """The pages are plain Markdown, so that they read as well in the repository."""

    def without_links_to_folders(link: re.Match[str]) -> str:
        target = ((_FOLDER / page).parent / link[2]).resolve()
        is_beyond_the_site = target.is_dir() or target.name == "README.md"
        return link[1] if is_beyond_the_site and target.exists() else link[0]

    source[0] = _LINK.sub(without_links_to_folders, source[0])
    if page == "index":
        for heading, entries in _LIST_OF_PAGES.findall(source[0]):
            pages = "\n".join(re.findall(r"\]\((.+?)\)", entries))
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {heading}\n\n{pages}\n```\n"


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (_typeset, None), (_typeset, None))
    app.connect("source-read", _for_the_site)
