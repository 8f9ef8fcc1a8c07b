"""The switches of `gmacs.dat` that steer a run of GMACS, and are no part of the model."""

from lithodes.gmacs.model import PIN_FILE, GmacsModel
from lithodes.gmacs.run_file import RUN_FILE
from lithodes.results import Finding


def about_switches(model: GmacsModel) -> tuple[Finding, ...]:
    switches, last_year = model.run.switches, model.data.dimensions.last_year
    peels, calls = switches["retrospective peels"].whole(), switches["maximum function calls"]
    remarks = []
    if switches["use pin file"] and model.pin is None:
        remarks.append(
            f"turns the pin switch on, and there is no {PIN_FILE}. The starts are those of the "
            "control file, as they are in GMACS"
        )
    if switches["jitter"]:
        remarks.append(
            "has GMACS jitter its starts, so its own run may end at another minimum. The starts "
            "are not jittered here; use `lithodes jitter`"
        )
    if peels > 0:
        remarks.append(
            f"has GMACS peel the data back to {last_year - peels}, so its own run has another "
            f"answer. Every year to {last_year} is fitted here; for the peel, use `lithodes retro`"
        )
    if calls > 0:
        remarks.append(
            f"stops GMACS at function call {calls:g}, so its own run may not be a finished fit. "
            "There is no such limit here; --no-fit evaluates the starts"
        )
    findings = [Finding("gmacs_switch", "note", f"{RUN_FILE} {one}.") for one in remarks]
    if model.stale_pin:
        message = f"{PIN_FILE} is passed over, since it {model.stale_pin.problem}."
        findings.append(Finding("gmacs_pin_stale", "doubt", message))
    return tuple(findings)
