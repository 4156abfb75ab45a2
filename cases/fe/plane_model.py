"""Builds the FE model of a general plane member."""

from dataclasses import replace

import numpy as np

from soffit.cases.girder.cross_section import concrete_properties
from soffit.cases.inputs.plane_schema import PlaneCase, PlaneLaminate
from soffit.cases.inputs.quantities import Sampled
from soffit.fem import bond, lines
from soffit.fem.arrays import Flags, Floats, Ints
from soffit.fem.concrete import Concrete, Elastic
from soffit.fem.mesh import Mesh, MeshError, nearest_on
from soffit.fem.model import Line, Model
from soffit.fem.steel import Uniaxial

from .plane_bars import Bar
from .plane_places import Places, blaming


def model_on(case: PlaneCase, places: Places, bars: tuple[Bar, ...]) -> Model:
    value = Sampled(case, {})

    def material(key: str) -> tuple[Concrete, float]:
        strength, tensile, modulus, energy, surface = (each.item() for each in concrete_properties(value, key))
        return Concrete(strength, tensile, modulus, energy, value(f"{key}.aggregate_size_mm").item()), surface

    concrete, surface_strength = material("concrete")
    thickness, regions = places.mesh.thickness.copy(), list[tuple[Ints, Concrete | Elastic]]()
    weights = np.full(len(thickness), value("concrete.unit_weight_kN_per_m3").item())
    for index, region in enumerate(case.regions):
        with blaming(case, f"regions.{index}"):
            elements = places.elements(region)
        thickness[elements] = region.thickness_mm or thickness[elements]
        if region.concrete is not None:
            regions.append((elements, material(f"regions.{index}.concrete")[0]))
            weights[elements] = value(f"regions.{index}.concrete.unit_weight_kN_per_m3").item()
        elif region.elastic_modulus_MPa is not None:
            regions.append((elements, Elastic(region.elastic_modulus_MPa)))
    mesh = replace(places.mesh, thickness=thickness)
    fixed, live, permanent, confined = _boundary(case, places)
    permanent[:, 1] -= mesh.shared_out(mesh.quads, 1e-6 * weights * mesh.areas * thickness)

    depth, found, probes = float(np.ptp(mesh.nodes, axis=0).min()), [], []
    for bar in bars:
        with blaming(case, bar.key):
            found.append(_bar_line(bar, mesh, concrete, depth))
    for index, laminate in enumerate(case.laminates):
        with blaming(case, f"laminates.{index}.path_mm"):
            found.append(_laminate_line(laminate, mesh, surface_strength, depth))
    for index, gauge in enumerate(case.gauges):
        with blaming(case, f"gauges.{index}"):
            shares = places.weights(np.array(gauge.at_mm))
            shares = shares - (places.weights(np.array(gauge.from_mm)) if gauge.from_mm else 0.0)
        probes.append(np.outer(shares, [gauge.direction == "x", gauge.direction == "y"]))
    spacing = case.mesh.crack_spacing_mm or _crack_spacing(mesh, found, depth)
    gauges = mesh.straight_pairs(case.mesh.crushing_length_mm or depth)
    model = Model(mesh, concrete, fixed, live, spacing, permanent, tuple(found), None, confined, gauges)
    return replace(model, regions=tuple(regions), probes=tuple(probes))


def _boundary(case: PlaneCase, places: Places) -> tuple[Flags, Floats, Floats, Flags]:
    """What is fixed, the live and permanent loads in N, and the elements beside points."""
    mesh = places.mesh
    fixed, loads = np.zeros(mesh.nodes.shape, dtype=np.bool_), np.zeros((2, *mesh.nodes.shape))
    confined = np.zeros(len(mesh.quads), dtype=np.bool_)

    def confine(shares: Floats) -> None:
        if np.ptp(mesh.nodes[shares != 0.0], axis=0).max() < 1.5 * mesh.typical_size:
            confined[mesh.centre_tree.query_ball_point(shares @ mesh.nodes, 2.0 * mesh.typical_size)] = True

    for index, support in enumerate(case.supports):
        with blaming(case, f"supports.{index}"):
            shares = places.shares(support)
            if support.at_mm and shares.max() < 0.95:
                nearest = mesh.nodes[shares.argmax()]
                raise MeshError(f"no node lies there: the nearest is at [{nearest[0]:g}, {nearest[1]:g}]")
        fixed[shares == shares.max() if support.at_mm else shares > 0.0] |= ["x" in support.holds, "y" in support.holds]
        confine(shares)
    for index, load in enumerate(case.loads):
        with blaming(case, f"loads.{index}"):
            shares = places.shares(load)
        loads[int(load.permanent)] += 1e3 * np.outer(shares, load.force_kN)
        confine(shares)
    with blaming(case, "supports"):
        mesh.require_held(fixed)
    with blaming(case, "loads"):
        if not loads[0][~fixed].any():
            raise MeshError("no live load acts: add one that is not permanent and not on a support")
    return fixed, loads[0], loads[1], confined


def _path(points: Floats | tuple[tuple[float, float], ...]) -> Floats:
    path = np.array(points)
    legs = np.diff(path, axis=0)
    lengths = np.linalg.norm(legs, axis=1)
    if (lengths < 1.0).any() or ((legs[1:] * legs[:-1]).sum(axis=1) < -0.9 * lengths[1:] * lengths[:-1]).any():
        raise MeshError("it repeats a point or doubles back: list its corners in order")
    return path


def _bar_line(placed: Bar, mesh: Mesh, concrete: Concrete, depth: float) -> Line:
    bar, path = placed.steel, _path(placed.path)
    mesh.locate(path)
    legs = [lines.divided(path[leg : leg + 2], mesh.typical_size)[1:] for leg in range(len(path) - 1)]
    points, areas = np.vstack([path[:1], *legs]), placed.areas.repeat([len(leg) for leg in legs])
    mesh.locate(points)
    strength, modulus = bar.yield_strength_MPa, bar.modulus_MPa
    hardening = (bar.ultimate_ratio - 1.0) * strength / (bar.ultimate_strain - strength / modulus)
    perimeter, law = bond.steel_bond(float(np.median(areas)), bar.diameter_mm, bar.prestress_MPa > 0.0, concrete)
    return Line(
        points,
        areas,
        perimeter,
        Uniaxial(modulus, strength, hardening, bar.ultimate_strain),
        bond.PERFECT_BOND if bar.bond == "full" else law,
        prestrain=bar.prestress_MPa / modulus,
        anchors=lines.end_anchors(lines.path_length(path), bar.anchored * depth / 4.0),
        ribbed_diameter=bar.diameter_mm * (bar.bond != "full" and not bar.prestress_MPa),
    )


def _laminate_line(laminate: PlaneLaminate, mesh: Mesh, surface_strength: float, depth: float) -> Line:
    path = _path(laminate.path_mm)
    hosts, _ = mesh.locate(lines.divided(path, mesh.typical_size / 8.0))
    law = bond.laminate_bond(surface_strength, min(laminate.width_mm / float(np.median(mesh.thickness[hosts])), 1.0))
    material = Uniaxial(laminate.modulus_MPa, ultimate_strain=laminate.strength_MPa / laminate.modulus_MPa)
    full, sizes = laminate.bond == "full", (mesh.typical_size, laminate.area_mm2, laminate.width_mm)
    return lines.laminate(path, *sizes, material, law, full_bond=full, end_grip=(full or laminate.anchored) * depth / 2)


def _crack_spacing(mesh: Mesh, found: list[Line], depth: float) -> float:
    """From the largest bar and the widest laminate. In plain concrete it only sets how far a tip looks round."""
    bars = [line for line in found if not line.is_laminate]
    if not bars:
        return depth / 5.0
    bar = max(bars, key=lambda line: float(np.max(line.area)) * line.along[-1])
    starts, ends = mesh.nodes[mesh.boundary.T]
    height = float(np.median(nearest_on(starts, ends, bar.points)[1].min(axis=1)))
    tie = min(2.5 * height, depth / 3.0) * float(np.median(mesh.thickness[mesh.locate(bar.points)[0]]))
    width = max((line.perimeter for line in found if line.is_laminate and line.bond.decay), default=0.0)
    return bond.crack_spacing(height - 2.0 * float(np.max(bar.area)) / bar.perimeter, tie, bar.perimeter, width, depth)
