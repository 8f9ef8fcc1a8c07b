"""Says a GMACS model in our own settings. Each quirk becomes an ordinary setting and a note."""

from lithodes.gmacs.convert.advice import advice
from lithodes.gmacs.convert.context import Conversion, Table
from lithodes.gmacs.convert.fleets import fleets
from lithodes.gmacs.convert.observations import catches, compositions, indices, tags
from lithodes.gmacs.convert.penalties import penalties
from lithodes.gmacs.convert.population import biology, calendar, initial, population, recruitment
from lithodes.gmacs.model import GmacsModel
from lithodes.stock import Draft


def convert(model: GmacsModel) -> Draft:
    _refuse_other_runs(model)
    work = Conversion(model)
    run = model.run
    sections: Table = {
        "units": {"biomass": run.weight_unit, "numbers": run.numbers_unit, "unchecked": True},
        "population": population(work),
        "calendar": calendar(work),
        "male": biology(work),
        "recruitment": recruitment(work),
        "initial": initial(work),
        "fleets": fleets(work),
        "catch": catches(work),
        "indices": indices(work),
        "compositions": compositions(work),
        "tags": tags(work),
        "penalties": penalties(work),
        "advice": advice(work),
        "parameters": work.unused,
        "objective_constants": work.constants,
    }
    heading = {
        "type": "length_based",
        "title": run.stock_name.replace("_", " "),
        "notes": work.notes,
    }
    settings = {key: value for key, value in (heading | sections).items() if value}
    return Draft(settings, model.control_place, work.tables)


def _refuse_other_runs(model: GmacsModel) -> None:
    switches = model.run.switches
    if switches["jitter"]:
        raise switches["jitter"].unsupported("jittered starts; set this to 0")
    if switches["retrospective peels"]:
        raise switches["retrospective peels"].unsupported("retrospective peels; set this to 0")
    if switches["maximum function calls"] > 0:
        option = "a limit on function calls; set this to -1, and use --no-fit to evaluate once"
        raise switches["maximum function calls"].unsupported(option)
