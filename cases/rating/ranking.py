"""Many girders in one table, the worst first. Only a few are in memory at once, and a store keeps each rating."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, fields, replace
from functools import cache, partial
from importlib.resources import files
from pathlib import Path
from typing import Any

from soffit.cases.inputs.errors import CaseError, WorkLost
from soffit.cases.inputs.reading import Source, changed, load_case
from soffit.cases.inputs.schema import Case
from soffit.cases.running.work import Work
from soffit.cases.workflows.feasibility import carries_itself, require_feasible, stage_faults
from soffit.cases.workflows.results import as_json_holds

from .request import Request
from .results import Ranking, RatedCase

Task = tuple[int, Case]  # with its place in the list


def listed(sources: Iterable[Source | Case]) -> list[Source | Case]:
    """A folder stands for the TOML files in it."""
    found: list[Source | Case] = []
    for source in sources:
        if isinstance(source, str | os.PathLike) and os.path.isdir(source):
            inside = sorted(str(path) for path in Path(source).glob("*") if path.suffix.lower() == ".toml")
            found += inside or [source]  # an empty one is then listed as unreadable
        else:
            found.append(source)
    if not found:
        raise CaseError("there is no case to rate: give at least one")
    return found


def girder_case(source: Source | Case, overrides: Mapping[str, Any]) -> Case:
    if isinstance(source, Case):
        return changed(source, overrides) if overrides else source
    if not isinstance(case := load_case(source, overrides), Case):
        raise CaseError(f"{case.label}: geometry: a general member has no section model, so only analyse takes it")
    return case


def rank(sources: list[Source | Case], overrides: Mapping[str, Any], request: Request, work: Work) -> Ranking:
    store, rows, keys, units = work.runner.store, dict[int, RatedCase](), dict[int, str](), set[str]()

    def done(number: int, row: RatedCase) -> None:
        rows[number] = row
        work.progress(f"Girders: {len(rows)} of {len(sources)} done", len(rows), len(sources))

    def still_to_rate() -> Iterator[Task]:
        for number, source in enumerate(sources):
            try:
                case = girder_case(source, overrides)
            except CaseError as error:
                done(number, _unreadable(source, number, error))
                continue
            units.add(case.units)
            key = _key(case, request, work.seed) if store else ""
            if store and (text := store.rating(key)):
                done(number, _restored(text, case))
            else:
                keys[number] = key
                yield number, case

    work.progress(f"Girders: 0 of {len(sources)} done", 0, len(sources))
    for number, row in work.answers(partial(_rated, request), still_to_rate(), request.model == "hybrid"):
        key = keys.pop(number)
        if store and row.converged:
            store.put_rating(key, json.dumps(asdict(row)))
        done(number, row)
    cases = sorted((rows[number] for number in range(len(sources))), key=_urgency)
    if not units:
        raise CaseError("\n".join(each.message for each in cases))
    failed = sum(not each.converged for each in cases)
    return Ranking(
        name=f"{len(cases)} girder{'s' * (len(cases) > 1)}",
        model=request.model,
        method=request.method,
        converged=failed < len(cases),
        message="" if failed < len(cases) else "No girder could be rated.",
        inputs={"units": "US" if units == {"US"} else "SI", "overrides": as_json_holds(overrides)}
        | ({"vehicle": request.vehicle.as_written()} if request.vehicle else {}),
        seed=work.seed,
        cases=tuple(cases),
        failed=failed,
        reused=sum(each.reused for each in cases),
    )


def _urgency(row: RatedCase) -> tuple[bool, float, float]:
    return not row.converged, row.rating_factor or 0.0, row.present_beta or 0.0


def _unreadable(source: Source | Case, number: int, error: CaseError) -> RatedCase:
    if isinstance(source, str | os.PathLike):
        return RatedCase(name=Path(source).stem, source=os.fspath(source), message=str(error))
    name = source.get("name") if isinstance(source, Mapping) else getattr(source, "name", None)
    return RatedCase(name=str(name or f"case {number}"), source="", message=str(error))


def _rated(request: Request, task: Task, work: Work) -> tuple[int, RatedCase]:
    number, case = task
    try:
        if not carries_itself(case):
            return number, _overloaded(case)
        require_feasible(case, request.model == "hybrid")
        rating = request.rate(case, work)
    except WorkLost:
        raise
    except Exception as error:  # whatever one girder does, the others are still rated
        message = str(error) if isinstance(error, CaseError) else f"{case.label}: Soffit failed on it: {error!r:.300}"
        return number, RatedCase(name=case.name, source=case._source, message=message)
    kept = {each.name: getattr(rating, each.name) for each in fields(RatedCase) if hasattr(rating, each.name)}
    return number, RatedCase(source=case._source, **kept)


def _overloaded(case: Case) -> RatedCase:
    """Alone it would be refused, as its input is probably wrong. But if that is right, it is the worst of all."""
    notes = tuple(f"It cannot carry its permanent loads. {key}: {fault}." for key, fault in stage_faults(case)[:1])
    return RatedCase(
        name=case.name, source=case._source, converged=True, rating_factor=0.0, mode="flexure", warnings=notes
    )


def _restored(text: str, case: Case) -> RatedCase:
    row = RatedCase(**json.loads(text))
    return replace(row, source=case._source, warnings=tuple(row.warnings), fe_runs_reused=row.fe_runs, reused=True)


def _key(case: Case, request: Request, seed: int) -> str:
    vehicle = request.vehicle and request.vehicle.as_written()
    asked = [case.as_written(), request.method, request.model, vehicle, seed, _code_version()]
    return hashlib.sha256(json.dumps(asked, sort_keys=True).encode()).hexdigest()


@cache
def _code_version() -> str:
    """Of all that a rating rests on, so that no corrected model finds an old answer in the store."""
    digest = hashlib.sha256()
    for package in ("cases", "fem", "reliability", "section", "surrogate"):
        for path in sorted(Path(str(files(f"soffit.{package}"))).rglob("*")):
            if path.suffix in (".py", ".toml"):
                digest.update(path.read_bytes())
    return digest.hexdigest()
