import pytest
from examples import beam, random, section_of

import soffit
from soffit.cases.girder.girder import realise
from soffit.section import elastic


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_template_reads_back_as_windows_saves_it(tmp_path, encoding):
    path = tmp_path / "mine.toml"
    path.write_text(soffit.new("B13"), encoding=encoding, newline="\r\n")
    assert soffit.load_case(path).model_dump() == soffit.load_case("B13").model_dump()


def test_the_reference_case_files_run_as_they_are(shared):
    apart = {"name": True, "note": True, "target": {"judged_by"}}
    for ours, name in ((soffit.load_case("B13"), "B13"), (beam(), "beam")):
        theirs = soffit.load_case(shared / "cases" / f"{name}.toml")
        assert theirs.model_dump(exclude=apart) == ours.model_dump(exclude=apart)


@pytest.mark.parametrize(
    ("key", "value", "said"),
    [
        ("girder.spam_m", 3, "girder.spam_m: unknown key: did you mean span_m?"),
        ("strands.layers.0.los", 0.1, "did you mean loss?"),
        ("live_load.scale.sdt", 0.1, "live_load.scale.sdt: unknown key: did you mean std?"),
        ("girder.span_m", 13000, "girder.span_m: 13000 is outside"),
        ("girder.span_m", "13", "girder.span_m: write a plain number"),
        ("girder.span_m", True, "girder.span_m: write a plain number"),
        ("concrete.modulus_MPa", float("nan"), "concrete.modulus_MPa: write a finite number"),
        ("concrete.characteristic_strength_MPa", 35, "concrete: give either"),
        ("concrete.modulus_MPa", {"distribution": "normal", "mean": 3e4, "cov": 15}, "write 0.15"),
        ("concrete.modulus_MPa", random("gaus", 3e4, 10), "write 'normal', 'lognormal'"),
        ("mesh.size_mm", random("normal", 50, 5), "mesh.size_mm: write a plain number"),
        ("strands.layers.2.height_mm", 900, "strands.layers.2.height_mm: it is outside the section"),
        ("strands.layers.7.loss", 0.1, "strands.layers has 3 entries"),
        ("strands.decompression_stress_MPa", 1700, "below the proof strength"),
        ("strands", None, "no steel"),
        ("laminate.width_mm", 500, "wider than the soffit"),
        ("laminate.bond", "glued", "'slip' or 'full'"),
        ("live_load.model", "points", "needs points"),
        ("laminate.face", "top", "never in tension"),
        ("laminate.anchors_m", [14], "must lie on the girder"),
        ("strands.layers.0.loss_between_m", [5, 4], "its start and then its end"),
        ("ageing.layers", ["bars.layers.0"], "there is no layer"),
        ("concrete.modulus_MPa", 34, "check the value and its unit"),
        ("correlations", [{"between": ["live_load.scale", "girder.span_m"], "coefficient": 0.1}], "not a random"),
        ("format", 2, "this release reads format = 1"),
    ],
)
def test_a_fault_names_the_file_the_key_and_the_cure(key, value, said):
    with pytest.raises(ValueError, match=r"^B13: ") as refusal:
        soffit.load_case("B13", {key: value})
    assert said in str(refusal.value)


def test_faults_come_together():
    with pytest.raises(soffit.CaseError) as refusal:
        soffit.load_case("B13", {"girder.span_m": -1, "laminate.aera_mm2": 1, "target.beta": "high"})
    assert len(str(refusal.value).splitlines()) == 3
    with pytest.raises(soffit.CaseError) as refusal:
        soffit.load_case("B13", {"girder.span_m": 13_000, "strands.layers.0.height_mm": 900, "laminate.width_mm": 500})
    assert all(said in str(refusal.value) for said in ("check the value", "outside the section", "wider than"))


def test_keys_and_choices_may_be_in_any_case_but_not_twice(tmp_path):
    text = (
        soffit.new("B13")
        .replace("span_m", '"Span_M "')
        .replace('"weibull"', '"Weibull "')
        .replace("[girder]", "[GIRDER]")
    )
    (tmp_path / "mine.toml").write_text(text, encoding="utf-8")
    assert (
        soffit.load_case(tmp_path / "mine.toml", {"girder.span_m": 13}).as_written()
        == soffit.load_case("B13").as_written()
    )
    with pytest.raises(soffit.CaseError, match="twice"):
        soffit.load_case("B13", {"target": {"beta": 3, "Beta": 4}})


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"format = ", "not valid TOML"),
        (b"span_m = 13,5", "decimal point"),
        (b"PK\0\0\3" * 2, "not a text file|not valid"),
        (b"", "it is empty"),
    ],
)
def test_a_broken_file_is_explained(tmp_path, content, said):
    (tmp_path / "bad.toml").write_bytes(content)
    with pytest.raises(soffit.CaseError, match=said):
        soffit.load_case(tmp_path / "bad.toml")


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"dead_load.uniform_kN_per_m": 200}, "fails under its permanent load"),
        ({"mesh.size_mm": 2}, "elements"),
        ({"laminate.bond": "slip", "mesh.crack_spacing_mm": 5}, "cracks would lie"),
    ],
)
def test_hopeless_work_is_refused_before_it_starts(changes, said):
    with pytest.raises(soffit.CaseError, match=said):
        soffit.analyse(soffit.load_case("B13", changes))


def test_concrete_properties_follow_table_3_1_of_eurocode_2():
    for grade, tensile, modulus in ((30, 2.9, 33e3), (60, 4.4, 39e3)):
        section = realise(soffit.load_case("girder", {"concrete": {"characteristic_strength_MPa": grade}}), {}).concrete
        assert section.strength.item() == grade + 8
        assert (section.tensile_strength.item(), section.modulus.item()) == pytest.approx((tensile, modulus), rel=0.012)


def test_an_effective_stress_is_what_the_strands_keep_after_elastic_shortening():
    changes = {"strands.decompression_stress_MPa": None, "strands.effective_stress_MPa": 1000}
    section = section_of(soffit.load_case("B13", changes))
    assert elastic.prestress_forces(section) / section.steel.area == pytest.approx(1000, rel=1e-6)
    assert section.steel.prestrain[0, 0, 0] * 195_000 > 1100


def test_many_equal_cases_in_one_process_keep_their_own_values():
    for _ in range(12):
        cases = [beam({"girder.span_m": span}) for span in range(3, 11)]
        assert [realise(case, {}).statics.ends[0, 1] for case in cases] == list(range(3000, 11_000, 1000))


def test_a_profile_of_one_point_has_that_fault_alone():
    layer = {"area_mm2": 900, "profile": [{"position_m": 0, "height_mm": 50}]}
    with pytest.raises(soffit.CaseError, match="needs at least two points") as error:
        soffit.load_case("girder", {"bars.layers.0": layer})
    assert len(str(error.value).splitlines()) == 1
