"""What the CPUE methods return. Field names are those of the JSON output."""

from lithodes.records.cpue.results.cleaned import Cleaned
from lithodes.records.cpue.results.depletion import Catchabilities
from lithodes.records.cpue.results.index import StandardizedIndex
from lithodes.records.cpue.results.soak import SoakStandardized

__all__ = ["Catchabilities", "Cleaned", "SoakStandardized", "StandardizedIndex"]
