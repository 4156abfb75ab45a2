"""What a general plane member carries, and how it fails."""

from dataclasses import replace

import numpy as np

from soffit.cases.fe.plane_bars import reinforcement_of
from soffit.cases.fe.plane_model import model_on
from soffit.cases.fe.plane_places import Places
from soffit.cases.inputs.plane_schema import PlaneCase
from soffit.cases.running.progress import Progress
from soffit.fem.jobs import Job

from .analysis import solve_each, with_fe
from .results import Analysis, MeshSummary

_GROUPS_SHOWN = 20


def analyse_plane(case: PlaneCase, places: Places, progress: Progress, keep_steps: bool) -> Analysis:
    steel = reinforcement_of(case, places)
    model, summary = model_on(case, places, steel.bars), _summary(places, len(steel.bars))
    size, warnings = model.mesh.typical_size, [*case._notes, *steel.warnings]
    if places.imported is not None:
        warnings += places.imported.warnings
        given = places.imported.thicknesses
        if unused := [each for each in given if not np.isclose(model.mesh.thickness, each, 1e-3).any()]:
            listed = " and ".join(f"{each:g}" for each in unused)
            warnings.append(f"The deck's thickness of {listed} mm was not imported: the case file's was used.")
    if model.lines:
        warnings.append(
            "No formula guards a general model. The FE model can overrate shear strength, and does not cover "
            "separation of the concrete cover or crushing inside a web: check those separately."
        )
    if any(laminate.bond == "full" for laminate in case.laminates):
        warnings.append("Full bond is an assumption: the laminate cannot debond here, though real ones usually do.")
    concrete = model.concrete
    assumptions = (
        f"Tensile strength {concrete.tensile_strength:.2f} MPa, modulus {concrete.modulus:.0f} MPa, fracture energy "
        f"{concrete.fracture_energy:.3f} N/mm. Self-weight acts downwards, with the permanent loads.",
        f"{len(model.mesh.quads)} elements of about {size:.3g} mm; cracks start at least {model.crack_spacing:.0f} mm "
        "apart. Concrete beside point loads and point supports neither crushes nor starts a crack.",
    )
    result = Analysis(
        name=case.name,
        model="fe",
        converged=True,
        warnings=tuple(warnings),
        assumptions=(*[case.note][: bool(case.note)], *_what_was_read(summary), *steel.assumptions, *assumptions),
        inputs=case.as_written(),
        mesh_size_mm=size,
        mesh=summary,
    )
    result = with_fe(result, solve_each([Job(model, None, case.solver.step_scale)], progress, keep_steps))
    path = result._detail.path if result._detail else ()
    gauges = {gauge.name: [reading.probes[i] for reading in path] for i, gauge in enumerate(case.gauges)}
    return replace(
        result, curve=gauges | result.curve, laminate_strain=result.laminate_strain if case.laminates else None
    )


def _summary(places: Places, bars: int) -> MeshSummary:
    mesh, imported = places.mesh, places.imported
    # A group with a full name and a short one is listed once, by the short one, which comes later.
    names = {id(group): name for name, group in imported.groups.items()} if imported else {}
    groups = {name: places.group(name) for name in sorted(names.values(), key=lambda name: (name[:1] == "_", name))}
    width, height = np.ptp(mesh.nodes, axis=0).tolist()
    return MeshSummary(
        elements=len(mesh.quads),
        nodes=len(mesh.nodes),
        extent_mm=(width, height),
        bars=bars,
        file_elements=imported.kinds if imported else {},
        groups={name: {"nodes": len(group.nodes), "elements": len(group.elements)} for name, group in groups.items()},
    )


def _what_was_read(summary: MeshSummary) -> tuple[str, ...]:
    if not summary.file_elements:
        return ()
    kinds = ", ".join(f"{count} {kind}" for kind, count in summary.file_elements.items())
    width, height = summary.extent_mm
    read = f"The mesh file has {kinds} elements, and is {width:.5g} mm wide and {height:.5g} mm high."
    if sum(summary.file_elements.values()) != summary.elements:
        read += f" They were split into {summary.elements} four-node quadrilaterals."
    groups = [f"{name} ({_counted(counts)})" for name, counts in summary.groups.items()]
    more = f", and {len(groups) - _GROUPS_SHOWN} more" * (len(groups) > _GROUPS_SHOWN)
    return read, f"Its groups: {', '.join(groups[:_GROUPS_SHOWN]) or 'none'}{more}."


def _counted(counts: dict[str, int]) -> str:
    parts = [f"{count} {what.removesuffix('s') if count == 1 else what}" for what, count in counts.items() if count]
    return ", ".join(parts) or "no node of the concrete"
