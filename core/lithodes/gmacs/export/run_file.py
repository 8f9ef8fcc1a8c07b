"""`gmacs.dat`, which names the other files."""

from lithodes.gmacs.export.context import YEARS_PROJECTED, Export
from lithodes.gmacs.export.dimensions import structure_for_run_file
from lithodes.gmacs.export.text import Text, word
from lithodes.gmacs.run_file import (
    AFTER_STRATEGY_FILE,
    BEFORE_STRATEGY_FILE,
    LONGER_SWITCHES,
    SWITCHES,
)
from lithodes.gmacs.versions import Layout

DATA_FILE, CONTROL_FILE, PROJECTION_FILE = "model.dat", "model.ctl", "model.prj"


def run_file(work: Export, has_pin: bool) -> Text:
    settings, text = work.settings, work.new_file("the files, and how GMACS is run")
    # GMACS drops comments, and prints the stock's name with its results.
    needs_label = settings.simulated and not settings.title.lower().startswith("simulated")
    title = word(f"SIMULATED {settings.title}" if needs_label else settings.title, "stock")
    is_series_3, switches = work.layout.since(Layout.DIMENSIONS_FIRST), _switches(work, has_pin)
    if is_series_3:
        text.word(title, "Stock")
    text.word(DATA_FILE, "Data file")
    text.word(CONTROL_FILE, "Control file")
    text.word(PROJECTION_FILE, "Projection file")
    if is_series_3:
        structure_for_run_file(work, text)
    text.word(word(settings.units.biomass, "unknown"), "Unit of biomass")
    text.word(word(settings.units.numbers, "unknown"), "Unit of numbers")
    if is_series_3:
        text.each(switches, BEFORE_STRATEGY_FILE)
        text.word("none", "Strategy evaluation file")
        text.each(switches, AFTER_STRATEGY_FILE)
    else:
        text.word(title, "Stock")
        text.each(
            switches, LONGER_SWITCHES if work.layout.since(Layout.MATURITY_DATA) else SWITCHES
        )
    text.end()
    return text


def _switches(work: Export, has_pin: bool) -> dict[str, float]:
    has_advice = work.settings.advice is not None
    return dict.fromkeys((*LONGER_SWITCHES, *BEFORE_STRATEGY_FILE), 0.0) | {
        **dict.fromkeys(("report recruits", "report SSB", "report mean F"), 1),
        **dict.fromkeys(("report reference points", "calculate reference points"), has_advice),
        "jitter sd": 0.1,
        "maximum phase": 10,
        "maximum function calls": -1,
        "projected years": YEARS_PROJECTED,
        "use pin file": has_pin,
    }
