"""Abaqus decks, as CAE writes them and as the format allows."""

import re
from dataclasses import astuple
from pathlib import Path

import numpy as np
import pytest
from examples import plane_model
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import soffit
from soffit.fem.mesh_files import read_mesh

FILES = Path(__file__).parent / "files"
with_tmp_path = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])

# Two squares of 100 mm side by side, twice, tied into a beam of 400 mm with a bar in it.
DECK = """*Heading
** Job name: beam
*Preprint, echo=NO
*Part, name=Half
*Node, nset=All
1, 0., 0.
2, 100., 0.
3, 2.D2, 0.
11, , 100.
12, 100., 100.
13, 200., 100.
*Element, type=CPS4R, elset=Body
1, 1, 2, 12, 11
7, 2, 3,
13, 12
*Nset, nset=Bottom, generate
1, 2
3, 3, 1
*Nset, nset="Top face", generate
11, 13
*Nset, nset=Faces
Bottom, "top face"
*Elset, elset=First
1,
*Solid Section, elset=Body, material=C30
100.,
*End Part
*Part, name=Bar
*End Part
*Assembly, name=Assembly
*Instance, name=Left, part=Half
*End Instance
*Instance, name=Right, part=Half
200., 0., 0.
*End Instance
*Instance, name=Bar-1, part=Bar
0., 20., 0.
*Node
1, 10., 0.
2, 200., 0.
3, 390., 0.
*Element, type=T2D2, elset=Steel
1, 1, 2
2, 3, 2
*Solid Section, elset=Steel, material=Rebar
50.,
*End Instance
*Node
1, 200., 150., 0.
*Nset, nset=RP
1,
*Nset, nset=Ends, instance=Left
1,
*NSET, NSET=ends,
 instance=Right
3,
*Nset, nset=Dotted
Left.1, Right.Bottom
*Nset, nset=OfElements, elset=Right.First
*Elset, elset=_Seam_S2, internal, instance=Left
7,
*Surface, type=ELEMENT, name=m_Seam
_Seam_S2, S2
*Surface, type=ELEMENT, name=s_Seam
Right.First, S4
*Tie, name=Seam, adjust=yes
s_Seam, m_Seam
*Embedded Element
Bar-1.Steel,
*End Assembly
*Material, name=Rebar
*Elastic
210000., 0.3
*Plastic
400., 0.
480., 0.1
*Step, name=Step-1
*Static
*Boundary
Ends, 2, 2
*Node Output
U,
*End Step
"""


def read(folder, text):
    (folder / "deck.inp").write_text(text, encoding="utf-8")
    return read_mesh(folder / "deck.inp", 1.0, 100.0, 100_000)


def case(folder, text, **changes):
    (folder / "deck.inp").write_text(text, encoding="utf-8")
    description = {
        "geometry": {"thickness_mm": 100, "mesh_file": str(folder / "deck.inp")},
        "concrete": {"strength_MPa": 30},
        "supports": [{"group": "ends", "holds": "xy"}],
        "loads": [{"group": "left.top face", "force_kN": (0, -1)}],
    }
    return soffit.load_case(description, changes)


def places(imported, name):
    return sorted(map(tuple, imported.mesh.nodes[imported.groups[name].nodes].round(6).tolist()))


@pytest.mark.parametrize(
    ("name", "right"),
    [
        ("cae-edge-set/case", 3.12),
        ("cae-instance-turned/case", 0.783),
        ("cae-set-1/case", 3.12),
        ("inp-include/case", 3.12),
        ("cae-embedded-bar/right", 19.1),  # its own bar replaces the deck's, and is not added to it
    ],
)
def test_a_deck_carries_what_the_same_member_does_when_given_by_hand(name, right):
    assert soffit.analyse(soffit.load_case(FILES / f"{name}.toml")).load_scale == pytest.approx(right, rel=0.01)


@pytest.mark.parametrize("name", ["case", "barfirst"])
def test_a_decks_truss_is_one_round_bar(name):
    by_hand = soffit.load_case(FILES / "cae-embedded-bar/right.toml", {"bars.0.diameter_mm": (400 / np.pi) ** 0.5})
    imported = soffit.load_case(FILES / f"cae-embedded-bar/{name}.toml")
    assert soffit.analyse(imported).load_scale == pytest.approx(soffit.analyse(by_hand).load_scale, rel=0.01)


@pytest.mark.parametrize(
    "saved",
    [str, str.upper, lambda text: text.replace("\n", " \r\n\r\n"), lambda text: text.replace("generate", "GEN")],
)
def test_sets_of_every_form_and_scope(tmp_path, saved):
    found = read(tmp_path, saved(DECK))
    assert (len(found.mesh.quads), len(found.mesh.nodes), found.mesh.areas.sum()) == (4, 10, 40_000)
    assert places(found, "ends") == [(0, 0), (400, 0)]
    assert places(found, "dotted") == [(0, 0), (200, 0), (300, 0), (400, 0)]
    assert (
        places(found, "right.faces")
        == places(found, "right.all")
        == [(x, y) for x in (200, 300, 400) for y in (0, 100)]
    )
    assert places(found, "ofelements") == [(200, 0), (200, 100), (300, 0), (300, 100)]
    assert places(found, "m_seam") == places(found, "s_seam") == [(200, 0), (200, 100)]
    assert found.mesh.centres[found.groups["right.first"].elements].tolist() == [[250, 50]]


@with_tmp_path
@given(st.tuples(*[st.floats(-500, 500)] * 4), st.floats(-360, 360), st.sampled_from([1, -1]))
def test_an_instance_is_moved_and_then_turned(tmp_path, offsets, degrees, sense):
    (dx, dy, ax, ay), part = offsets, DECK[: DECK.index("*Part, name=Bar")]
    placement = f"{dx}, {dy}, 0\n{ax}, {ay}, 0, {ax}, {ay}, {sense}, {degrees}"
    found = read(tmp_path, f"{part}*Assembly\n*Instance, name=A, part=Half\n{placement}\n*End Instance\n*End Assembly")
    turn = Rotation.from_rotvec([0, 0, sense * degrees], degrees=True)
    expected = turn.apply([[x + dx - ax, dy - ay, 0] for x in (0, 100, 200)])[:, :2] + [ax, ay]
    assert found.mesh.nodes[found.groups["bottom"].nodes] == pytest.approx(expected, abs=1e-6)


def test_a_local_system_places_the_nodes_that_follow_it(tmp_path):
    part = DECK[DECK.index("*Node") : DECK.index("*End Part")]
    assert places(read(tmp_path, f"*System\n5, 5, 0, 5, 6, 0\n{part}"), "bottom") == [(5, 5), (5, 105), (5, 205)]


def test_includes_nest_and_may_hold_only_data_lines(tmp_path):
    nodes = DECK[DECK.index("1, 0., 0.") : DECK.index("*Element")]
    (tmp_path / "Mesh files").mkdir()
    (tmp_path / "Mesh files" / "outer.inp").write_text("*Include, input=nodes.inp\n")
    (tmp_path / "Mesh files" / "Nodes.inp").write_text(nodes)
    for keyword in ('\n*INCLUDE, INPUT="Mesh files\\outer.inp"\n', ", input=Mesh files/Nodes.inp\n"):
        assert read(tmp_path, DECK.replace("\n" + nodes, keyword)).mesh.areas.sum() == 40_000


def test_a_truss_becomes_a_bar_of_the_decks_steel_in_any_units(tmp_path):
    def in_metres(block):
        return re.sub(r"(?<=, )[\d]+\.(D2)?", lambda number: str(float(number[0].replace("D", "e")) / 1e3), block[0])

    si = re.sub(r"\*(Node|Instance)[^*]*", in_metres, DECK).replace("\n200., 0", "\n0.2, 0").replace("\n50.,", "\n5e-5")
    si = si.replace("210000.", "2.1e11").replace("400., 0.\n480.", "4e8, 0.\n4.8e8")
    for text, unit in ((DECK, "mm"), (si, "m")):
        (bar,) = plane_model(case(tmp_path, text, **{"geometry.mesh_unit": unit})).lines
        assert bar.points[[0, -1]] == pytest.approx(np.array([[10, 20], [390, 20]])) and bar.area == pytest.approx(50)
        assert astuple(bar.material)[:4] == pytest.approx((210e3, 400, 80 / (0.1 + 80 / 210e3), 0.1 + 480 / 210e3))


def test_bars_that_cross_at_a_node_go_straight_on_and_a_weak_stretch_is_kept(tmp_path):
    more = "*Node\n4, 200., -10.\n5, 200., 70.\n*Element, type=T2D2, elset=Steel\n3, 4, 2\n4, 2, 5\n"
    weak = "50.,\n*Elset, elset=Rusty\n2\n*Solid Section, elset=Rusty, material=Rebar\n30.,\n*End Instance"
    text = DECK.replace("2, 3, 2\n", "2, 3, 2\n" + more).replace("50.,\n*End Instance", weak)
    along, across = plane_model(case(tmp_path, text)).lines
    assert (along.along[-1], across.along[-1], along.area.tolist()) == (380, 80, [50, 50, 30, 30])


def test_the_case_gives_the_steel_that_the_deck_lacks(tmp_path):
    elastic = DECK.replace("*Plastic\n400., 0.\n480., 0.1\n", "")
    result = soffit.analyse(case(tmp_path, elastic))
    assert result.mesh.bars == 0 and "2 truss elements were not imported, as the deck gives rebar" in result.warnings[0]
    (bar,) = plane_model(case(tmp_path, elastic, bars=[{"group": "steel", "yield_strength_MPa": 300}])).lines
    assert (astuple(bar.material)[1], bar.area[0]) == (300, 50)


def test_whatever_is_not_imported_is_named(tmp_path):
    spring = "*Element, type=SPRING1\n1, 1\n*Nset, nset=RP"
    text = (
        DECK.replace("*Nset, nset=RP", spring).replace("CPS4R", "CPE4").replace("*Embedded Element\n", "*Rigid Body\n")
    )
    said = " ".join(soffit.analyse(case(tmp_path, text, **{"geometry.thickness_mm": 150})).warnings)
    for words in (
        "1 of type SPRING1",
        "plane strain",
        "*Boundary",
        "*Rigid Body",
        "thickness of 100",
        "not embed",
        ": rp",
    ):
        assert words in said


@pytest.mark.parametrize(
    ("old", "new", "group", "said"),
    [
        ("", "", "bottom", "several instances .* left.bottom or right.bottom"),
        ("", "", "rp", r"node at \[200, 150\] belongs to no plane element"),
        ("*Tie", "*Contact Pair", "ends", "2 separate pieces"),
        ("200., 0., 0.\n", "200., 30., 0.\n", "ends", "tied meshes do not match"),
        ("200., 0., 0.\n", "200., 0., 0.\n0, 0, 0, 1, 0, 0, 90\n", "ends", "do not match"),
        ("13, 12\n", "13, 99\n", "ends", r"line 12, \*Element: node 99 is used but not defined"),
        ("CPS4R", "C3D8R", "ends", "no plane element"),
        ("*Preprint", "*Ngen", "ends", r"\*Ngen is not read"),
        ("*Preprint", "*Include, input=deck.inp", "ends", "includes itself"),
        ("*Preprint", "*Include, input=lost.inp", "ends", "line 3: it includes 'lost.inp'"),
        ("\nBottom, ", "\nBotom, ", "ends", "no nset 'botom'"),
    ],
)
def test_what_cannot_be_read_rightly_is_refused(tmp_path, old, new, group, said):
    with pytest.raises(soffit.CaseError, match=said):
        plane_model(case(tmp_path, DECK.replace(old, new), **{"supports.0.group": group}))


WORDS = re.split(r"(?<=[,=\n])", DECK)
ODD_WORDS = [
    "",
    ",",
    "\n",
    "*",
    '"',
    "0,",
    "-1,",
    "1e308,",
    "nan,",
    "9" * 30,
    "²,",
    "\0",
    "1, 999999999999\n",
    "a.b.c,",
]


@settings(with_tmp_path, max_examples=400)
@given(
    st.lists(st.tuples(st.sampled_from(range(len(WORDS))), st.sampled_from(ODD_WORDS + WORDS)), min_size=1, max_size=4)
)
def test_any_damage_ends_in_a_model_or_a_clear_error(tmp_path, changes):
    words = (dict(enumerate(WORDS)) | dict(changes)).values()
    try:
        model = plane_model(case(tmp_path, "".join(words)))
    except soffit.CaseError as error:
        assert re.match(r"the case: [\w.]+: \S.*: ", str(error))
    else:
        assert (model.mesh.areas > 0).all() and np.isfinite(model.live_load).all()
