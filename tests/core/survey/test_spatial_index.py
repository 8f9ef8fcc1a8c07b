"""Against TMB on sdmTMB's cod, a known trend, and a dense Laplace approximation."""

import json
import re

import numpy as np
import pandas
import pytest
from scipy import linalg, optimize, stats
from tests.support.spatial import COLUMNS, simulated
from tests.support.surveys import REFERENCE, needs_reference

import lithodes
from lithodes import InputError
from lithodes.survey.spatial.mesh import Mesh, mesh_around
from lithodes_services.report import write_report

COD = REFERENCE / "spatiotemporal-index/real-cod-2011-2017"
FEW = simulated(450, 3, seed=2)
POTS, GRID = FEW["simulated_pots"], FEW["grid"]


def index_of(pots=POTS, grid=GRID, **options):
    usual = {"family": "negbin"} | ({} if "vertices" in options else {"mesh_size": 30})
    return lithodes.spatial_index(pots, grid, **COLUMNS | usual | options)


def values(result, name="value"):
    return np.array([getattr(one, name) for one in result.index])


@pytest.fixture(scope="module")
def plain():
    return index_of()


@needs_reference
def test_the_cod_index_is_tmbs():
    places = {"x": "x_km", "y": "y_km", "mesh": COD}
    result = lithodes.spatial_index(COD / "data.csv", COD / "grid.csv", count="density", **places)
    fit, index = json.loads((COD / "expected.json").read_text()), pandas.read_csv(COD / "index.csv")
    assert result.converged
    assert not result.findings
    assert result.objective == pytest.approx(fit["marginal_nll"], abs=1e-3)
    assert values(result) == pytest.approx(index.total, rel=1e-3)
    assert values(result, "bias_corrected") == pytest.approx(index.total_bias_corrected, rel=1e-3)
    assert values(result, "se") == pytest.approx(index.log_se, rel=0.01)
    assert [one.se for one in result.coefficients] == pytest.approx(index.coefficient_se, rel=0.01)
    for one in result.parameters:
        theirs = fit["p" if one.name == "power" else one.name]
        assert one.value == pytest.approx(theirs["value"], rel=1e-3)
        assert one.se == pytest.approx(theirs["se"], rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("family", ["negbin", "tweedie"])
def test_a_fall_that_a_moving_fleet_hides_is_recovered(family):
    tables = simulated(3_000, 5, seed=1)
    terms, truth = "s(depth), s(vessel, bs = 're')", tables["truth"].value.to_numpy()
    result = index_of(
        tables["simulated_pots"], tables["grid"], terms=terms, family=family, mesh_size=120
    )
    index, nominal = values(result, "bias_corrected"), values(result, "nominal")
    assert result.converged
    assert not result.serious_findings
    assert (np.abs(np.log(index / truth)) < 2 * values(result, "se")).all()
    assert index[-1] / index[0] == pytest.approx(truth[-1] / truth[0], rel=0.15)
    assert nominal[-1] / nominal[0] > 1.5 * truth[-1] / truth[0]
    assert result.residuals.sd == pytest.approx(1, abs=0.06)


def dense_laplace(mesh, by_name, vessel_sd):
    """The negative binomial model with a vessel effect, with every matrix written out."""
    kappa, theta = np.sqrt(8) / by_name["range"], by_name["theta"]
    c, g = np.diag(mesh.mass()), mesh.stiffness().toarray()
    q = (kappa**4 * c + 2 * kappa**2 * g + g @ np.linalg.inv(c) @ g) / (4 * np.pi * kappa**2)
    at = mesh.weights_at(POTS[["x_km", "y_km"]].to_numpy())[0].toarray()
    years, vessels = (pandas.get_dummies(POTS[one]).to_numpy(float) for one in ("year", "vessel"))
    z = np.hstack([at, *(at * one[:, None] for one in years.T), vessels])
    fields = [q / by_name["sigma_o"] ** 2, *[q / by_name["sigma_e"] ** 2] * 3]
    prior = linalg.block_diag(*fields, np.eye(vessels.shape[1]) / vessel_sd**2)
    fixed, y = years @ [by_name[f"year {2005 + one}"] for one in range(3)], POTS.crab.to_numpy()
    u = np.zeros(len(prior))
    for _ in range(15):
        mu = np.exp(fixed + z @ u)
        hessian = prior + z.T * ((y + theta) * theta * mu / (theta + mu) ** 2) @ z
        u += np.linalg.solve(hessian, z.T @ (theta * (y - mu) / (theta + mu)) - prior @ u)
    of_rows = stats.nbinom.logpmf(y, theta, theta / (theta + mu)).sum()
    return (
        u @ prior @ u + np.linalg.slogdet(hessian)[1] - np.linalg.slogdet(prior)[1]
    ) / 2 - of_rows


def test_counts_with_a_random_effect_are_at_the_minimum_of_the_dense_approximation():
    result = index_of(terms="s(vessel, bs = 're')")
    corners = result.tables["triangles"][["a", "b", "c"]].to_numpy() - 1
    mesh = Mesh(result.tables["vertices"][["x", "y"]].to_numpy(), corners)
    found = {one.name: one.value for one in (*result.parameters, *result.coefficients)}

    def objective(logs):
        *others, vessel_sd = np.exp(logs)
        return dense_laplace(mesh, dict(zip(found, others, strict=True)), vessel_sd)

    best = np.log([*found.values(), result.smooths[0].sd])
    assert result.objective == pytest.approx(objective(best), abs=1e-6)
    assert optimize.approx_fprime(best, objective, 1e-6) == pytest.approx(0, abs=0.01)


def test_a_built_mesh_holds_its_points_and_gives_a_plane_exactly():
    points = np.random.default_rng(1).normal(0, [300, 20], (500, 2))
    mesh = mesh_around(points, 150)
    weights, is_outside = mesh.weights_at(np.vstack([points, [[0, 1000]]]))
    assert 135 < len(mesh.vertices) <= 150
    assert np.flatnonzero(is_outside).tolist() == [500]
    assert (weights @ mesh.vertices)[:500] == pytest.approx(points)


def test_its_own_mesh_in_metres_with_effort_and_a_yearly_grid_gives_the_same_index(plain):
    def in_metres(table, *names):
        return table.assign(**{name: 1000 * table[name] for name in names})

    pots = in_metres(POTS, "x_km", "y_km").assign(pots=2).sample(frac=1, random_state=1)
    grid = pandas.concat(in_metres(GRID, "x_km", "y_km").assign(year=y) for y in range(2004, 2009))
    mesh = {"vertices": in_metres(plain.tables["vertices"], "x", "y")[::-1]}
    other = index_of(pots, grid, effort="pots", triangles=plain.tables["triangles"], **mesh)
    assert 2 * values(other) == pytest.approx(values(plain), rel=1e-4)
    density = plain.tables["density"]
    assert 25 * density.groupby("year").density.sum().to_numpy() == pytest.approx(values(plain))


def test_a_factor_in_the_grid_is_habitat_and_one_that_is_not_is_held_at_its_mean():
    def with_zone(table):
        return table.assign(zone=np.where(table.depth > 280, "Deep", "shallow"))

    held, own = (index_of(with_zone(POTS), one, terms="zone") for one in (GRID, with_zone(GRID)))
    effect, share = own.coefficients[-1].value, np.mean(POTS.depth <= 280)
    logs = np.log(np.divide(own.maps[0].density, held.maps[0].density))
    assert logs == pytest.approx(effect * ((GRID.depth <= 280) - share), abs=1e-6)


def test_a_level_with_no_catch_leaves_the_index_as_it_is_without_those_rows(plain):
    empty = POTS[::20].assign(crab=0, gear="torn")
    result = index_of(pandas.concat([POTS.assign(gear="sound"), empty]), terms="gear")
    assert values(result) == pytest.approx(values(plain), rel=1e-3)
    assert [one.code for one in result.findings if "torn" in one.message] == [
        "levels_without_catch"
    ]


def test_a_surface_is_averaged_over_the_covariate_that_the_grid_lacks():
    soaks = np.array([1, 2, 3, 8])
    pots, terms = POTS[:-2].assign(soak=np.tile(soaks, 112)), "te(depth, soak, k = c(3, 3))"
    yearly = [GRID.assign(soak=one, y_km=GRID.y_km + one * 1e-7) for one in soaks]
    each = index_of(pots, pandas.concat(yearly), terms=terms).maps[0].density
    averaged = index_of(pots, terms=terms).maps[0].density
    assert np.log(averaged) == pytest.approx(np.log(each).reshape(4, -1).mean(axis=0), abs=1e-4)


def test_a_mesh_as_r_writes_it_is_the_same_mesh(plain, tmp_path):
    matrices = {
        "vertices": plain.tables["vertices"][["x", "y"]].assign(z=0),
        "triangles": plain.tables["triangles"],
    }
    for name, matrix in matrices.items():
        with_names = matrix.set_axis(["V1", "V2", "V3"], axis=1).rename(index=lambda at: at + 1)
        with_names.to_csv(tmp_path / f"{name}.csv")
    result = lithodes.spatial_index(POTS, GRID, **COLUMNS, family="negbin", mesh=tmp_path)
    assert values(result) == pytest.approx(values(plain), rel=1e-6)


def test_a_smooth_is_the_same_in_any_unit():
    fathoms, centimetres = (
        index_of(*(one.assign(depth=times * one.depth) for one in (POTS, GRID)), terms="s(depth)")
        for times in (1, 182.88)
    )
    assert centimetres.smooths[0].edf == pytest.approx(fathoms.smooths[0].edf, abs=0.01)
    assert values(centimetres) == pytest.approx(values(fathoms), rel=1e-4)


def test_a_straight_curve_is_no_finding_and_a_few_cells_far_along_it_are():
    pots = POTS.assign(crab=np.exp(POTS.depth / 100).round())
    grid = GRID.assign(depth=GRID.depth.where(GRID.index > 2, 1500))
    result = index_of(pots, grid, terms="s(depth, k = 4)")
    assert result.smooths[0].edf == pytest.approx(1, abs=0.01)
    assert [one.code for one in result.serious_findings] == ["grid_beyond_records"]
    assert not any("penalty" in one for one in result.warnings)


def test_the_report_of_simulated_pots_says_so_and_names_no_vessel(tmp_path):
    pots = POTS.assign(vessel=POTS.vessel.where(POTS.year > 2005, "Zephyr"), simulated=True)
    pots.loc[pots.vessel == "simulated 3", "crab"] = 0
    result = index_of(pots, terms="vessel")
    assert {"years_confounded", "levels_without_catch"} <= {one.code for one in result.findings}
    assert result.tables["index"].simulated.all()
    report = write_report(tmp_path / "a.html", result, confidential_years=[2005], workers=1)
    page = report.page.read_text()
    assert "SIMULATED DATA" in page
    assert "vessel is not in the grid" in page
    assert not re.search(r"Zephyr|simulated \d", page)


VERTICES = pandas.DataFrame({"x": [-1, 201, 201, -1], "y": [-1, -1, 101, 101]})


def mesh_of(*triangles, vertices=VERTICES):
    return {"vertices": vertices, "triangles": pandas.DataFrame(triangles, columns=[*"abc"])}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (mesh_of((0, 1, 2), (0, 2, 3)), "count from 1"),
        (mesh_of((1, 2, 3), (3, 2, 1), (1, 3, 4)), "repeats line 2"),
        (mesh_of((1, 2, 3), (1, 1, 4)), "no area"),
        (mesh_of((1, 2, 3), (1, 2, 4)), "overlaps another"),
        (
            mesh_of((1, 2, 3), vertices=pandas.DataFrame({"V1": [0, 1], "V2": 1, "V3": 2})),
            "flat mesh",
        ),
        (
            {"grid": GRID.rename(columns={"area_km2": "area"}), "terms": "area"},
            "area is a term",
        ),
        (
            {
                "grid": GRID.assign(depth=GRID.depth.where(GRID.index > 0, -9999)),
                "terms": "s(depth)",
            },
            "should be a measurement",
        ),
        (mesh_of((1, 2, 3)), "in no triangle"),
        (mesh_of((1, 2, 3), vertices=VERTICES[:3]), "outside the mesh"),
        ({"vertices": VERTICES}, "both vertices and triangles"),
        ({"grid": pandas.concat([GRID, GRID])}, "repeats line 2"),
        ({"grid": GRID.assign(year=2005)}, "no cell in 2006"),
        ({"grid": GRID.assign(area=1)}, "choose one with --area"),
        ({"grid": GRID.assign(vessel="new"), "terms": "vessel"}, "a level that the records have"),
        ({"family": "delta_gamma"}, "use tweedie or negbin"),
        ({"mesh_size": 1001}, "1000"),
        ({"terms": "x_km, y_km"}, "over the limit of 600"),
    ],
)
def test_bad_input_is_refused_by_its_cause(options, words):
    with pytest.raises(InputError, match=words):
        index_of(**options)


@pytest.mark.parametrize(
    ("options", "code", "severity"),
    [
        ({"grid": GRID.drop(columns="area_km2")}, "grid_without_areas", "doubt"),
        (
            {"grid": GRID.rename(columns={"depth": "depth_m"}), "terms": "ns(depth, 2)"},
            "unused_column_matters",
            "doubt",
        ),
        ({"grid": GRID.assign(x_km=1000 * GRID.x_km)}, "grid_beyond_records", "serious"),
        ({"grid": GRID.assign(x_km=GRID.y_km, y_km=GRID.x_km)}, "grid_beyond_records", "serious"),
        ({"grid": GRID.assign(y_km=GRID.y_km + 60)}, "grid_beyond_records", "doubt"),
        (
            {"grid": GRID.assign(depth=-GRID.depth), "terms": "s(depth)"},
            "grid_beyond_records",
            "serious",
        ),
        (
            {"pots": POTS.assign(gear=POTS.year > 2005), "terms": "gear"},
            "years_confounded",
            "serious",
        ),
        (
            {"pots": POTS.assign(crab=np.random.default_rng(1).poisson(5, 450))},
            "not_identified",
            "doubt",
        ),
        (
            {
                "pots": POTS.assign(lon=POTS.x_km / 2),
                "grid": GRID.assign(lon=GRID.x_km / 2),
                "x": "lon",
            },
            "places_in_degrees",
            "doubt",
        ),
    ],
)
def test_a_slip_is_a_finding(options, code, severity):
    assert (code, severity) in [(one.code, one.severity) for one in index_of(**options).findings]
