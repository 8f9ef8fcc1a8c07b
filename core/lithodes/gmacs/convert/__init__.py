"""Says a GMACS model in our own settings. Each quirk becomes an ordinary setting and a note."""

from lithodes.gmacs.convert.advice import advice
from lithodes.gmacs.convert.catches import catches
from lithodes.gmacs.convert.compositions import compositions
from lithodes.gmacs.convert.context import Conversion, Table
from lithodes.gmacs.convert.fleets import fleets
from lithodes.gmacs.convert.growth import molting_and_growth
from lithodes.gmacs.convert.growth_data import growth_data
from lithodes.gmacs.convert.indices import indices
from lithodes.gmacs.convert.mortality import natural_mortality
from lithodes.gmacs.convert.penalties import penalties
from lithodes.gmacs.convert.population import calendar, initial, population
from lithodes.gmacs.convert.recruitment import recruit_sizes, recruitment
from lithodes.gmacs.convert.switches import about_switches
from lithodes.gmacs.model import GmacsModel
from lithodes.stocks.draft import Draft
from lithodes.stocks.length_based.vocabulary import Sex


def convert(model: GmacsModel) -> Draft:
    work = Conversion(model)
    run = model.run
    sections: Table = {
        "units": {"biomass": run.weight_unit, "numbers": run.numbers_unit, "unchecked": True},
        "population": population(work),
        "calendar": calendar(work),
        **{sex: _biology(work, sex) for sex in work.sexes},
        "recruitment": recruitment(work),
        "initial": initial(work),
        "fleets": fleets(work),
        "catch": catches(work),
        "indices": indices(work),
        "compositions": compositions(work),
        **growth_data(work),
        "penalties": penalties(work),
        "advice": advice(work),
        "parameters": work.unused,
        "objective_constants": work.constants,
    }
    heading = {
        "type": "length_based",
        "title": run.stock_name.replace("_", " "),
        "notes": work.notes,
        **model.marks,
    }
    settings = {key: value for key, value in (heading | sections).items() if value}
    return Draft(
        settings,
        model.control_place,
        work.tables,
        findings=(*about_switches(model), *work.findings),
    )


def _biology(work: Conversion, sex: Sex) -> Table:
    return {
        **natural_mortality(work, sex),
        **molting_and_growth(work, sex),
        "recruit_sizes": recruit_sizes(work, sex),
    }
