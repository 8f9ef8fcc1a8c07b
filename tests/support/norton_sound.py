"""The data of GMACS's Norton Sound case, as tables for the bundled `nsrkc`."""

from lithodes.assessment import sources
from lithodes.files.folder import DiskFolder
from lithodes.files.table import table_text
from tests.support.gmacs import SHARED

SCENARIO = """
format = 1
base = "nsrkc"
population.years = [1976, 2024]
advice.rule.b_msy_years = [1980, 2025]
"""
CATCH = {
    "Winter_Com_retained": "winter_commercial",
    "Subsistence_retained": "subsistence",
    "Subsistence_total": "subsistence_discards",
    "Summer_Com_retained": "summer_commercial",
}
TRAWLS = ["NMFS_Trawl", "ADFG_Trawl", "NBS_Trawl"]
SAMPLES = {
    "Winter_Com_retained": "winter_retained",
    "Summer_Com_retained": "summer_retained",
    "Summer_Com_discarded": "summer_discards",
    "Summer_Com_total": "summer_total",
    "Winter_Pot_total": "winter_pot",
}
TO_JULY = 0.42


def write_case(folder):
    """Returns a scenario that adds 2024, and the folder of tables to give it as `--data`."""
    draft = sources.read_draft(DiskFolder(SHARED / "nsrkc-2024"))
    given = {name: [record.cells for record in rows] for name, rows in draft.tables.items()}
    shares = {(row["year"], row["season"]): row["share_of_m"] for row in given["seasons"]}

    def date(year, share_of_fishery):
        """In years since 1 July."""
        return shares[year, "season_3"] + share_of_fishery * shares[year, "season_4"] - TO_JULY

    middles = {year: max(date(year, 0.5), 0) for year in range(1976, 2025)}
    surveys = {
        (row["series"], row["year"]): {
            "timing": min(row["timing"], 1),
            "delay": max(date(row["year"], row["timing"]) - middles[row["year"]], 0),
        }
        for row in given["indices"]
        if row["series"] in TRAWLS
    }
    tables = {
        "sizes": given["sizes"],
        "seasons": [
            {"year": year, "season": season, "share_of_m": share}
            for year, middle in middles.items()
            for season, share in (("july", middle), ("to_february", 1 - TO_JULY - middle))
        ],
        "catch": catches(given["catch"]),
        "indices": [index(row, surveys) for row in given["indices"]],
        "compositions": list(samples(given["compositions"], surveys)),
        "tags": [row | {"fleet": "summer_commercial"} for row in given["tags"]],
    }
    scenario, data = folder / "scenario", folder / "data"
    scenario.mkdir()
    data.mkdir()
    (scenario / "stock.toml").write_text(SCENARIO)
    for name, rows in tables.items():
        (data / f"{name}.csv").write_text(table_text(rows))
    return scenario, data


def catches(rows):
    kept = {row["year"]: row["observed"] for row in rows if row["series"] == "Subsistence_retained"}
    return [
        {
            "series": CATCH[row["series"]],
            "year": row["year"],
            "observed": row["observed"]
            - (kept[row["year"]] if row["series"] == "Subsistence_total" else 0),
        }
        for row in rows
    ]


def index(row, surveys):
    cells = {name: row[name] for name in ("year", "observed", "cv")}
    if row["series"] in TRAWLS:
        return {"series": row["series"].lower(), **cells, **surveys[row["series"], row["year"]]}
    return {"series": "summer_cpue", **cells}


def samples(rows, surveys):
    for row in rows:
        survey = row["series"].removesuffix("_total")
        if survey in TRAWLS:
            timing = surveys[survey, row["year"]]
            yield row | {"series": "trawl", "sample": TRAWLS.index(survey) + 1, **timing}
        # From 2012 the document fits the observers' total catch, and not their discards as well.
        elif row["series"] != "Summer_Com_discarded" or row["year"] < 2012:
            yield row | {"series": SAMPLES[row["series"]]}
