"""General plane members: outlines, mesh files, bars on any path, and what ParaView gets."""

import xml.etree.ElementTree as ET
from concurrent.futures import ThreadPoolExecutor

import meshio
import numpy as np
import pytest
from examples import beam, plane_model

import soffit
from soffit.fem import matrix, outlines
from soffit.fem.mesh import grid
from soffit.fem.stepping import Accuracy, live_step, permanent_step, unloaded

CONCRETE = {
    "strength_MPa": 31,
    "tensile_strength_MPa": 2.65,
    "fracture_energy_N_per_mm": 0.089,
    "unit_weight_kN_per_m3": 0,
}
PANEL = {
    "geometry": {"thickness_mm": 100, "outline_mm": [(0, 0), (250, 0), (250, 250), (500, 250), (500, 500), (0, 500)]},
    "concrete": CONCRETE,
    "supports": [{"along_mm": [(0, 0), (250, 0)], "holds": "xy"}],
    "loads": [{"at_mm": (480, 250), "force_kN": (0, 1)}],
    "mesh": {"size_mm": 20, "structured": True},
}


@pytest.fixture(scope="module")
def gmsh():
    try:
        plane_model(soffit.load_case(PANEL, {"mesh.structured": False}))
    except soffit.CaseError as error:
        if "could not be loaded" not in str(error):
            raise
        pytest.skip("gmsh lacks its system libraries")


def test_the_panel_cracks_from_its_corner_on_a_curve_whatever_the_mesh(gmsh):
    with ThreadPoolExecutor(2) as threads:
        free = list(threads.map(plane_model, [soffit.load_case(PANEL, {"mesh.structured": False})] * 2))
    assert np.array_equal(free[0].mesh.nodes, free[1].mesh.nodes)
    results = [soffit.analyse(soffit.load_case(PANEL, {"mesh.structured": s}), keep_steps=True) for s in (True, False)]
    assert results[0].load_scale == pytest.approx(results[1].load_scale, rel=0.05)
    for result in results:
        assert result.failure_mode == "fracture" and result.load_scale == pytest.approx(7.22, rel=0.1)  # Winkler's test
        last = result._detail.steps[-1]
        x, y = last.crack_ends[last.crack_numbers == 0, 1].T
        assert x.min() < 60 and y.max() > y[0] + 5 and y.max() < 330


def test_the_sparse_solver_follows_the_same_path(monkeypatch):
    banded = soffit.analyse(soffit.load_case(PANEL, {"mesh.size_mm": 40}))
    monkeypatch.setattr(matrix, "WIDEST_BAND", 0)
    assert soffit.analyse(soffit.load_case(PANEL, {"mesh.size_mm": 40})).load_scale == pytest.approx(
        banded.load_scale, rel=1e-3
    )


def test_a_crack_closes_again_and_bears():
    model = plane_model(soffit.load_case(PANEL, {"mesh.size_mm": 40}))
    state = permanent_step(unloaded(model), 1.0, Accuracy(1.0))
    stiffness = live_step(state, 0.01, Accuracy(0.1)).load_scale / 0.01
    for advance in [0.02] * 20 + [-0.05] * 9:
        state = live_step(state, advance, Accuracy(1.0))
    assert state.structure.segments.count > 3 and np.abs(state.structure.jumps[:3, 0]).max() < 1e-3
    assert state.load_scale / state.displacement == pytest.approx(stiffness, rel=0.25)


def turned(points, angle):
    return np.array(points) @ [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]


def reinforced(angle=0.0, **changes):
    """The bare benchmark beam, with its top steel and stirrups left out."""
    bar = {"area_mm2": 226, "diameter_mm": 12, "yield_strength_MPa": 500, "ultimate_ratio": 1.19}
    return {
        "geometry": {
            "thickness_mm": 200,
            "outline_mm": turned([(-100, 0), (3100, 0), (3100, 300), (-100, 300)], angle),
        },
        "concrete": {"strength_MPa": 35, "unit_weight_kN_per_m3": 0},
        "supports": [{"at_mm": (0, 0), "holds": "xy"}, {"at_mm": turned((3000, 0), angle), "holds": "y"}],
        "loads": [
            {"along_mm": turned([(x - 40, 300), (x + 40, 300)], angle), "force_kN": turned((0, -0.5), angle)}
            for x in (1000, 2000)
        ],
        "bars": [bar | {"path_mm": turned([(-90, 40), (3090, 40)], angle)}],
        "mesh": {"size_mm": 40, "structured": not angle, "crushing_length_mm": 300, "crack_spacing_mm": 90},
    } | changes


def test_a_tilted_beam_on_a_free_mesh_carries_what_its_section_does(gmsh):
    layers = [{"area_mm2": 226, "height_mm": 40}]
    section = soffit.analyse(beam({"laminate": None, "bars.layers": layers}), "section")
    assert soffit.analyse(soffit.load_case(reinforced(0.1))).load_scale == pytest.approx(section.load_scale, rel=0.12)


def test_a_harped_strand_lifts_the_beam_by_its_deviation_force():
    """Anchored on the centroid, it acts as 4 P e / L upwards at midspan."""
    strand = {"area_mm2": 20, "diameter_mm": 5, "yield_strength_MPa": 1600, "prestress_MPa": 1000, "bond": "full"}
    gauge = {"name": "rise", "at_mm": (1500, 150), "from_mm": (0, 150), "direction": "y"}
    description = reinforced(bars=[strand | {"path_mm": [(-90, 156), (1500, 50), (3090, 156)]}], gauges=[gauge])
    model = plane_model(soffit.load_case(description, {"concrete.modulus_MPa": 30e3, "mesh.size_mm": 25}))
    rise = (permanent_step(unloaded(model), 1.0, Accuracy(0.1)).structure.displacements * model.probes[0]).sum()
    assert rise == pytest.approx(20e3 * 100 * 3000**2 / (12 * 30e3 * 200 * 300**3 / 12), rel=0.05)


def bar_mesh(path, version):
    """A bar of two materials, in metres, numbered clockwise."""
    mesh = grid(np.linspace(0, 0.4, 9), np.linspace(0, 0.1, 3), 1.0)
    points, quads = np.column_stack([mesh.nodes, np.zeros(27)]), mesh.quads[:, ::-1]
    if version == "inp":
        lines = ["** made by a test", "*Node", *(f"{i + 1}, {x}, {y}" for i, (x, y) in enumerate(mesh.nodes))]
        lines += ["*Element, type=CPS4R", *(", ".join(map(str, [i + 1, *quad + 1])) for i, quad in enumerate(quads))]
        lines += [
            "*Nset, nset=Held",
            "1, 2, 3",
            "*Nset, nset=PULLED",
            "25, 26, 27",
            "*Elset, elset=Plate, generate",
            "1, 8, 1",
        ]
        return path.write_text("\r\n".join(lines) + "\r\n", encoding="utf-8-sig")
    cells = [("line", [[0, 1], [1, 2]]), ("line", [[24, 25], [25, 26]]), ("quad", quads[:8]), ("quad", quads[8:])]
    tags = [np.full(len(block), tag) for tag, (_, block) in enumerate(cells, 1)]
    owners = np.array([(1, 1)] * 3 + [(2, 3)] * 12 + [(2, 4)] * 9 + [(1, 2)] * 3)
    names = {"held": [1, 1], "pulled": [2, 1], "plate": [3, 2], "rest": [4, 2]}
    found = meshio.Mesh(
        points, cells, {"gmsh:dim_tags": owners}, {"gmsh:physical": tags, "gmsh:geometrical": tags}, names
    )
    meshio.gmsh.write(path, found, version, binary=False)


def bar_case(path):
    return {
        "geometry": {"thickness_mm": 100, "mesh_file": str(path), "mesh_unit": "m"},
        "concrete": CONCRETE | {"modulus_MPa": 30e3},
        "regions": [{"group": "plate", "elastic_modulus_MPa": 200e3, "thickness_mm": 50}],
        "supports": [{"group": "held", "holds": "x"}, {"at_mm": (0, 0), "holds": "y"}],
        "loads": [{"group": "pulled", "force_kN": (1, 0)}],
    }


@pytest.mark.parametrize(("name", "version"), [("bar.msh", "2.2"), ("bar.msh", "4.1"), ("bar.inp", "inp")])
def test_a_mesh_file_with_named_groups_has_the_stiffness_and_strength_of_its_bar(tmp_path, name, version):
    bar_mesh(tmp_path / name, version)
    result = soffit.analyse(soffit.load_case(bar_case(tmp_path / name)))
    flexibility = result.curve["deflection_mm"][1] / result.curve["load_scale"][1]
    assert flexibility == pytest.approx(1e3 * 200 * (1 / (200e3 * 5e3) + 1 / (30e3 * 1e4)), rel=0.01)
    assert result.load_scale == pytest.approx(26.5, rel=0.04)


def test_tilted_and_broken_files_are_refused_by_name(tmp_path):
    meshio.gmsh.write(tmp_path / "t.msh", meshio.Mesh(np.eye(3), [("triangle", [[0, 1, 2]])]), "2.2", binary=False)
    (tmp_path / "b.inp").write_text("*Node\n1, 0, 0\n*Element, type=NOPE\n1, 1\n")
    for name, said in (
        ("t.msh", "x-y plane"),
        ("b.inp", "cannot be read as a mesh"),
        ("none.msh", "cannot be read"),
    ):
        with pytest.raises(soffit.CaseError, match=f"geometry.mesh_file: .*{said}"):
            soffit.analyse(soffit.load_case(bar_case(tmp_path / name)))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"supports.0.holds": "y"}, "free to slide"),
        ({"loads.0.at_mm": [400, 100]}, "loads.0: the point .* lies outside"),
        ({"geometry.outline_mm": [(0, 0), (9, 9), (9, 0), (0, 8)]}, "cross or touch"),
        ({"geometry.openings": [{"centre_mm": (900, 900), "diameter_mm": 50}]}, "must lie inside"),
        ({"mesh.size_mm": 1}, "more than 100,000 elements"),
        ({"supports": [{"group": "foot", "holds": "xy"}]}, "no group 'foot'"),
    ],
)
def test_bad_geometry_names_its_key(changes, said):
    with pytest.raises(soffit.CaseError, match=said):
        soffit.analyse(soffit.load_case(PANEL, changes))


def test_gmsh_without_its_libraries_says_what_to_install(tmp_path, monkeypatch):
    (tmp_path / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object file')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(ValueError, match=r"libGLU.*apt install libglu1-mesa"):
        outlines.free_mesh([np.eye(3, 2)], np.empty((0, 2)), 1.0, 1.0)


def test_paraview_files_hold_every_step_and_are_in_equilibrium(tmp_path):
    result = soffit.analyse(beam({"mesh.size_mm": 60}), keep_steps=True)
    soffit.write_report(result, tmp_path)
    sets, peak = ET.parse(tmp_path / "fields.pvd").findall(".//DataSet"), np.argmax(result.curve["load_scale"])
    assert len(sets) == 4 * result.steps
    parts = {
        each.get("name"): meshio.read(tmp_path / each.get("file")) for each in sets if each.get("timestep") == str(peak)
    }
    assert parts["laminates"].cell_data["strain"][0].max() == pytest.approx(result.laminate_strain)
    assert (
        0.1 < parts["cracks"].cell_data["width_mm"][0].max() < 5 and np.ptp(parts["steel"].point_data["slip_mm"]) > 0.05
    )
    concrete = parts["concrete"]
    corners = concrete.points[concrete.cells[0].data]
    column = np.abs(corners[..., 0].mean(axis=1) - 90) < 1  # uncracked, beside the support
    shear = (concrete.cell_data["stress_xy_MPa"][0] * 200 * np.ptp(corners[..., 1], axis=1))[column].sum()
    assert -shear == pytest.approx(500 * result.load_scale, rel=0.03)
    assert concrete.point_data["displacement_mm"][:, 1].min() < -result.curve["deflection_mm"][peak]


def test_debonding_is_named_by_where_it_starts_and_the_events_end_at_the_peak(gmsh):
    """The panel's left laminate end is highly stressed, but its bond is lost from a crack at midspan."""
    result = soffit.analyse(soffit.load_case("panel"))
    slips = np.abs(result._detail.at_peak.line_slips[1])
    assert 0.3 < slips.argmax() / len(slips) < 0.7
    assert [event.name for event in result.events] == ["cracking", "yield", "debonding"]
    assert result.events[-1].load_scale == pytest.approx(result.load_scale, rel=0.01)
