"""`gmacs.pin`: a value for every parameter, found by position whatever its comments say."""

from lithodes.errors import InputError
from lithodes.gmacs.control_file import ControlFile
from lithodes.gmacs.data_file import DataFile
from lithodes.gmacs.tokens import Reader


class AnotherModelsPinError(InputError):
    """The file has too many values for this model, or too few."""


def read_pin(reader: Reader, data: DataFile, control: ControlFile) -> dict[str, tuple[float, ...]]:
    """By the names of `gmacs.par`."""
    entries = pin_entries(data, control)
    if (needed := sum(entries.values())) != reader.remaining:
        problem = (
            f"has {reader.remaining} values where the model needs {needed}. GMACS would take them "
            "by position all the same; remove the file if it is left from another model"
        )
        raise AnotherModelsPinError(problem, reader.place)
    return {name: tuple(map(float, reader.cells(name, count))) for name, count in entries.items()}


def pin_entries(data: DataFile, control: ControlFile) -> dict[str, int]:
    """Each with its number of values, in the order of the file."""
    size, general = data.dimensions, control.biology.general
    catches = [row for frame in data.catches for row in frame if row["year"] in size.years]

    def singles(*vectors: str) -> dict[str, int]:
        return {f"{name}[{at + 1}]": 1 for name in vectors for at in range(control.counts[name])}

    def by_fleet(name: str, sexes: tuple[int, ...] = ()) -> dict[str, int]:
        times = {(r["fleet"], r["year"], r["season"]) for r in catches if r["sex"] in sexes}
        fleets = range(1, size.fleets + 1)
        return {f"{name}[{at}]": max(sum(one[0] == at for one in times), 1) for at in fleets}

    first = general["first recruitment year"].whole() or size.first_year
    recruitments = general["last recruitment year"].whole(first, size.last_year) - first + 1
    return {
        **singles("theta", "G_pars_est", "M_pars_est", "S_pars_est"),
        **by_fleet("log_fbar"),
        **by_fleet("log_fdev", (0, 1, 2)),
        **by_fleet("log_foff"),
        **by_fleet("log_fdov", (2,)),
        **dict.fromkeys(("rec_dev_est", "logit_rec_prop_est"), recruitments),
        **singles("log_vn", "survey_q", "log_add_cv"),
        **(singles("par_devs") or {"par_devs[1]": 1}),
    }
