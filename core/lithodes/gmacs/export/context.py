"""What the parts of an export share."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from lithodes.gmacs.convert.context import unique_names
from lithodes.gmacs.export.text import Text, word
from lithodes.gmacs.parameter_lines import Period
from lithodes.gmacs.versions import Layout, Version
from lithodes.kinds.parameters import Number
from lithodes.kinds.settings import Settings
from lithodes.kinds.starts import Declared
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import Observation
from lithodes.stocks.length_based.vocabulary import Sexes
from lithodes.stocks.settings_tree import numbers_of

YEARS_PROJECTED = 10


@dataclass(frozen=True)
class Slot:
    """One value of `gmacs.pin`, in natural units."""

    name: str | None
    """Of our parameter, if it is estimated."""
    start: float
    without_pin: float
    """Where GMACS starts it when there is no pin file."""
    log: bool = False
    """GMACS keeps its logarithm."""


def code_of(meaning: object, meanings: Mapping[int, Any]) -> int | None:
    """The reader's tables of codes, the other way round."""
    return next((code for code, own in meanings.items() if own == meaning), None)


class Export:
    def __init__(
        self, stock: LengthBasedStock, declared: Sequence[Declared], version: Version
    ) -> None:
        self.stock, self.settings = stock, stock.settings
        self.declared, self.version, self.layout = declared, version, Layout.of(version)
        self.first_year, self.last_year = self.settings.population.years
        is_longer = self.layout.since(Layout.PROJECTED_YEARS)
        self.yearly_until = self.last_year + 1 + (YEARS_PROJECTED if is_longer else 0)
        """The last year for which the control file gives weights and maturing."""
        self.sizes, self.sexes = self.settings.sizes, list(self.settings.sexes)
        in_order = sorted(
            self.settings.groups, key=lambda one: (one.sex != "male", one.maturity == "immature")
        )
        self.groups, self.stages = in_order, list(dict.fromkeys(one.stage for one in in_order))
        self.has_maturity = len(self.stages) > len(self.sexes)
        self.fleets = self._lenders_first()
        self.fleet_words = unique_names(word(name, "fleet") for name in self.fleets)
        self.numbers = numbers_of(self.settings)
        self._names = {id(number): name for name, number in self.numbers.items()}
        self.slots: dict[str, list[Slot]] = defaultdict(list)
        """By their names in `gmacs.par`."""
        self.block_groups: list[list[Period]] = []
        self.treatments: list[list[dict[str, float]]] = []
        self.covariates: list[str] = []
        self.refusals: list[str] = []
        self.departures: list[str] = []
        """Why GMACS's advice may differ. Reading back finds by how much."""
        self.notes: list[str] = []

    def _lenders_first(self) -> list[str]:
        """GMACS mirrors only an earlier fleet."""
        fleets, found = self.settings.fleets, dict[str, None]()

        def add(name: str, trail: tuple[str, ...]) -> None:
            own = fleets[name]
            lenders = [
                own.curve(r, sex) for r in ("selectivity", "retention") for sex in self.sexes
            ]
            if own.within and fleets[own.within].within:
                lenders.append(own.within)
            for lender in lenders:
                if isinstance(lender, str) and lender not in (*found, *trail):
                    add(lender, (*trail, name))
            found[name] = None

        for name in fleets:
            add(name, ())
        return list(found)

    def refuse(self, setting: str, reason: str) -> None:
        """The export goes on, so that the author hears of everything at once."""
        if (refusal := f"{setting}: {reason}") not in self.refusals:
            self.refusals.append(refusal)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def only(self, node: Settings, path: str, *understood: str) -> None:
        """Refuse every other setting of the node that is not at its default."""
        for name, field in type(node).model_fields.items():
            default = field.get_default(call_default_factory=True)
            if name not in understood and getattr(node, name) != default:
                self.refuse(f"{path}.{name}", "GMACS has no such setting")

    def shared(self, number: Any) -> Any:
        """The parameter at the end of a chain of `same_as`."""
        while isinstance(number, Number) and number.same_as is not None:
            number = self.numbers[number.same_as]
        return number

    def name_of(self, number: Any, otherwise: str) -> str:
        return self._names.get(id(number), otherwise)

    def fixed_value(self, estimable: Any) -> float | None:
        """None unless it is one number, in every year and every fit."""
        number = self.shared(estimable)
        if not isinstance(number, Number):
            return None if number is None else float(number)
        is_plain = number.fixed and not number.relative_to and not getattr(number, "varies", False)
        return number.start if is_plain else None

    def declared_in(self, path: str) -> list[Declared]:
        """Some yearly deviations, in order."""
        return [one for one in self.declared if one.name.startswith(f"{path}[")]

    def block_group(self, periods: Sequence[Period]) -> int:
        if periods and list(periods) not in self.block_groups:
            self.block_groups.append(list(periods))
        return self.block_groups.index(list(periods)) + 1 if periods else 0

    def fleet(self, name: str) -> int:
        return self.fleets.index(name) + 1

    def season(self, name: str) -> int:
        return self.settings.calendar.names.index(name) + 1

    def sex(self, sex: Sexes) -> int:
        return 1 if len(self.sexes) == 1 else ("all", "male", "female").index(sex)

    def size_class(self, size: float) -> int:
        return self.sizes.holding(size) + 1

    def where(self, row: Observation) -> dict[str, float]:
        return {
            "year": row.year,
            "season": self.season(row.season),
            "fleet": self.fleet(row.fleet),
            "sex": self.sex(row.sex),
        }

    def new_file(self, what: str) -> Text:
        text = Text()
        text.comment(f"{self.settings.title}: {what}")
        text.comment(f"Written by Lithodes for GMACS {self.version}.")
        for finding in self.settings.demonstration():
            text.comment(f"SIMULATED DATA. {finding.message}")
        return text
