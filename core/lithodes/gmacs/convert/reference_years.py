"""The projection file's year ranges, with GMACS's meanings for zero."""

from lithodes.gmacs.convert.context import Conversion

# For these, a first year of zero is the first of the model. For the rest it is the last.
_FROM_THE_START = ("recruitment", "sex ratio", "F")


def reference_years(work: Conversion, name: str) -> tuple[int, int]:
    cells, size = work.model.projection.reference_years[name], work.size
    shorthand = {0: size.first_year if name in _FROM_THE_START else size.last_year}
    if name == "recruitment":
        shorthand[-1] = size.first_year + 1
    first = shorthand.get(cells[0].whole()) or cells[0].whole(size.first_year, size.last_year)
    return first, cells[-1].whole(first, size.last_year) if cells[-1] else size.last_year
