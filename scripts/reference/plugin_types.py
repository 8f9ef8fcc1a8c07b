"""The page of every built-in type, by kind."""

from lithodes.kinds import AssessmentModel
from lithodes.kinds.descriptions import example_of, kind_of
from lithodes.kinds.docstrings import paragraphs_of
from lithodes.kinds.registry import STOCK
from scripts.reference import settings
from scripts.reference.built_in import built_in, registry
from scripts.reference.markdown import anchor, table, text
from scripts.reference.sections import TYPES_PAGE, Page

_INTRODUCTION = """
Wherever a stock chooses a curve, a likelihood or a rule, it names a `type` and gives that type's
options beside it. A type whose options all have defaults can be named alone, as in
`selectivity = "flat"`. This page has every type that comes with Lithodes, by kind, and
[settings](settings.md) has the keys that choose them. The numbers in the examples show the form,
and are no advice.

`lithodes plugins logistic` prints the same for one type, and also knows the types of any
[plugin](../tutorials/plugins.md) that you have installed.
"""


def laid_out() -> Page:
    page = Page(TYPES_PAGE, settings.laid_out())
    names = dict.fromkeys(one.kind for one in registry().listing() if one.kind != STOCK)
    kinds = {name: kind_of(built_in(name)[0]) for name in names}
    page.heading(1, "Plugin types")
    contents = [
        (f"[{name}](#{name})", ", ".join(f"`{one.name}`" for one in built_in(name)))
        for name in kinds
    ]
    page.say(_INTRODUCTION, table(("Kind", "Types"), contents))
    for name, kind in kinds.items():
        page.heading(2, name)
        page.say(text(paragraphs_of(kind)[0]))
        if kind is AssessmentModel:
            page.say(_models())
            continue
        if kind.model_fields:
            page.place(kind, name, is_shared=True)
            page.say("Every type of this kind takes these keys.")
            page.keys(kind, "", 3, name)
        for method in built_in(name):
            page.heading(3, f"`{method.name}` ({name})")
            page.say(*map(text, paragraphs_of(method)), f"```toml\n{example_of(method)}\n```")
            page.keys(method, "", 4, method.name)
    page.heading(2, STOCK)
    stocks = [(f"`{o.name}`", text(o.summary)) for o in registry().listing() if o.kind == STOCK]
    page.say(
        "A [bundled stock](stocks.md) is named in place of a folder, or as a scenario's `base`.",
        table(("Stock", "What it is"), stocks),
    )
    return page


def _models() -> str:
    lines = [
        (
            f"[`{one.name}`]({settings.NAME}#{anchor(settings.model_heading(one.name))})",
            text(paragraphs_of(one)[0]),
        )
        for one in built_in(AssessmentModel.kind)
    ]
    return table(("Type", "What it is"), lines)


def page() -> str:
    return laid_out().markdown()
