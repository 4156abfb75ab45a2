"""Triangles, mixed and second-order meshes, and every way in which Gmsh saves them."""

from itertools import product
from pathlib import Path

import numpy as np
import pytest
from examples import plane_model
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import soffit
from soffit.fem.mesh import MeshError
from soffit.fem.mesh_files import read_mesh

FILES = Path(__file__).parent / "files"
SHAPES = {
    "triangles": {},
    "mixed": {"RecombineAll": 1, "RecombinationAlgorithm": 0},
    "six nodes": {"ElementOrder": 2},
    "eight nodes": {"RecombineAll": 1, "ElementOrder": 2, "SecondOrderIncomplete": 1},
    "nine nodes": {"RecombineAll": 1, "RecombinationAlgorithm": 0, "ElementOrder": 2},
}
FORMS = {
    "4.1.msh": {},
    "4.1-binary.msh": {"Binary": 1},
    "4.1-all.msh": {"SaveAll": 1, "SaveParametric": 1},
    "4.1-all-binary.msh": {"SaveAll": 1, "Binary": 1},
    "2.2.msh": {"MshFileVersion": 2.2},
    "2.2-binary.msh": {"MshFileVersion": 2.2, "Binary": 1},
    "deck.inp": {"SaveGroupsOfNodes": 1},
}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """A plate of 400 by 100 mm, and the same with a hole of 60 mm, as Gmsh itself meshes and saves them."""
    try:
        import gmsh
    except (ImportError, OSError):
        pytest.skip("gmsh lacks its system libraries")
    folder = tmp_path_factory.mktemp("meshes")
    for shape, has_hole in product(SHAPES, (False, True)):
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        gmsh.option.setNumber("General.Terminal", 0)
        shapes = gmsh.model.occ
        plate = [(2, shapes.addRectangle(0, 0, 0, 400, 100))]
        plate = shapes.cut(plate, [(2, shapes.addDisk(200, 50, 0, 30, 30))])[0] if has_hole else plate
        shapes.synchronize()
        for name, dimension, boxes in (
            ("pin", 0, [(0, 0, 0, 0)]),
            ("held", 1, [(0, 0, 0, 100)]),
            ("pulled", 1, [(400, 0, 400, 100)]),
            ("corner", 1, [(0, 0, 0, 100), (0, 0, 400, 0)]),
            ("plate", 2, [(0, 0, 400, 100)]),
            ("all", 2, [(0, 0, 400, 100)]),
        ):
            found = (
                gmsh.model.getEntitiesInBoundingBox(a - 1, b - 1, -1, c + 1, d + 1, 1, dimension)
                for a, b, c, d in boxes
            )
            gmsh.model.addPhysicalGroup(dimension, [tag for each in found for _, tag in each], name=name)
        for key, value in (SHAPES[shape] | {"MeshSizeMin": 30, "MeshSizeMax": 30}).items():
            gmsh.option.setNumber(f"Mesh.{key}", value)
        gmsh.model.mesh.generate(2)
        for form, options in FORMS.items():
            for key, value in (
                {"MshFileVersion": 4.1, "Binary": 0, "SaveAll": 0, "SaveParametric": 0} | options
            ).items():
                gmsh.option.setNumber(f"Mesh.{key}", value)
            gmsh.write(str(folder / f"{shape} {has_hole} {form}"))
        gmsh.finalize()
    return folder


@pytest.mark.parametrize(("shape", "form"), list(product(SHAPES, FORMS)))
def test_a_mesh_is_conforming_and_keeps_its_groups(saved, shape, form):
    found = read_mesh(saved / f"{shape} True {form}", 1.0, 1.0, 1000)
    mesh, (x, y) = found.mesh, found.mesh.nodes.T
    rim = np.unique(mesh.boundary[np.hypot(x - 200, y - 50)[mesh.boundary[:, 0]] < 31])
    outer = mesh.boundary[~np.isin(mesh.boundary[:, 0], rim)]
    assert np.linalg.norm(np.diff(mesh.nodes[outer], axis=1), axis=2).sum() == pytest.approx(1000)  # no inner seam
    corners = len(rim) if "nodes" in shape else len(rim) // 2  # second-order sides follow the circle
    assert mesh.areas.sum() == pytest.approx(40_000 - corners / 2 * 30**2 * np.sin(2 * np.pi / corners), rel=1e-5)
    left, bottom = np.abs(x) < 1e-6, np.abs(y) < 1e-6
    for name, expected in (("pin", left & bottom), ("held", left), ("corner", left | bottom), ("all", x > -1)):
        assert sorted(found.groups[name].nodes) == np.flatnonzero(expected).tolist(), name
    assert len(found.groups["plate"].elements) == len(mesh.quads)


def pulled(path, **changes):
    description = {
        "geometry": {"thickness_mm": 100, "mesh_file": str(path)},
        "concrete": {"strength_MPa": 30, "tensile_strength_MPa": 3, "modulus_MPa": 30e3, "unit_weight_kN_per_m3": 0},
        "supports": [{"group": "held", "holds": "x"}, {"group": "pin", "holds": "y"}],
        "loads": [{"group": "pulled", "force_kN": (1, 0)}],
    }
    return soffit.load_case(description, changes)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_pulled_bar_has_its_stiffness_and_strength_on_any_elements(saved, shape):
    result = soffit.analyse(pulled(saved / f"{shape} False 4.1.msh"))
    assert result.curve["deflection_mm"][1] / result.curve["load_scale"][1] == pytest.approx(4e5 / 30e3 / 1e4, rel=1e-3)
    assert result.load_scale == pytest.approx(30, rel=0.04)


def test_a_curve_can_be_a_bar(saved):
    bar = {"group": "pulled", "area_mm2": 50, "yield_strength_MPa": 500}
    (line,) = plane_model(pulled(saved / "six nodes False 2.2.msh", bars=[bar])).lines
    assert line.along[-1] == pytest.approx(100) and line.points[:, 0] == pytest.approx(400)


def test_a_node_set_round_a_corner_takes_no_node_inside_and_a_collapsed_element_is_a_triangle(tmp_path):
    nodes = "*Node\n1, 0, 0\n2, 90, 0\n3, 90, 90\n4, 0, 90\n"
    (tmp_path / "m.inp").write_text(
        f"{nodes}*Element, type=CPS4\n1, 1, 2, 4, 4\n2, 2, 2, 3, 4\n*Nset, nset=L\n1, 2, 4\n"
    )
    found = read_mesh(tmp_path / "m.inp", 1.0, 1.0, 10)
    assert found.kinds == {"triangle": 2} and found.mesh.areas == pytest.approx([90 * 90 / 6] * 6)
    assert sorted(found.mesh.nodes[found.groups["l"].nodes].tolist()) == [[0, 0], [0, 45], [0, 90], [45, 0], [90, 0]]


def test_the_result_says_what_was_read():
    result = soffit.analyse(soffit.load_case(FILES / "gmsh-saveall" / "case.toml"))
    summary = result.to_dict()["mesh"]
    assert result.load_scale == pytest.approx(3.12, rel=0.01) and "cfrp (17 nodes)" in " ".join(result.assumptions)
    assert (summary["elements"], summary["extent_mm"]) == (128, [800, 100])
    counts = {name: group["nodes"] for name, group in summary["groups"].items()}
    assert counts == {"pin": 1, "roller": 1, "load": 1, "soffit": 33, "cfrp": 17, "concrete": 165, "all": 165}


def test_a_few_triangles_give_what_quadrilaterals_of_the_same_size_do():
    mixed = soffit.analyse(soffit.load_case(FILES / "mesh-triangles" / "case.toml"))
    outline = {"thickness_mm": 100, "outline_mm": [(0, 0), (800, 0), (800, 100), (0, 100)]}
    changes = {"geometry": outline, "mesh": {"size_mm": 12.5, "structured": True}}
    plain = soffit.analyse(soffit.load_case(FILES / "cae-set-1" / "right.toml", changes))
    assert mixed.mesh.file_elements == {"triangle": 2, "quadrilateral": 127} and mixed.mesh.elements == 514
    assert mixed.load_scale == pytest.approx(plain.load_scale, rel=0.005)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150)
@given(
    st.sampled_from([form for form in FORMS if "msh" in form]),
    st.integers(0, 10**6),
    st.binary(max_size=4),
    st.booleans(),
)
def test_a_damaged_gmsh_file_ends_in_a_mesh_or_a_clear_error(saved, tmp_path, form, place, damage, is_cut):
    raw = (saved / f"mixed False {form}").read_bytes()
    place %= len(raw)
    (tmp_path / "m.msh").write_bytes(raw[:place] + damage + raw[place + len(damage) :] * (not is_cut))
    try:
        mesh = read_mesh(tmp_path / "m.msh", 1.0, 1.0, 1000).mesh
    except MeshError as error:
        assert ": " in str(error)
    else:
        assert (mesh.areas > 0).all() and (not is_cut or mesh.areas.sum() == pytest.approx(40_000))
