"""Find the jobs in a `derivations/` folder and what each depends on, without running any."""

from __future__ import annotations

import ast
import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from finefocus.errors import InputError, choices

STAGES = ("scaling", "linear", "elimination", "focus", "lienard", "roots", "signs", "cycles")
#: The stage of a step that names none.
NO_STAGE = "steps"
_MODEL_SUFFIXES = (".toml", ".ode", ".xml", ".sbml")
#: The code that exact steps and claims run on.
ENGINE_LAYERS = ("algebra", "graph", "model", "local", "certificate", "workflow")
PACKAGE = Path(__file__).parent.parent


@dataclass(frozen=True)
class Job:
    """A derivation step, a claims file (stage `claims`) or a figure (stage `figures`)."""

    paper: str
    name: str
    stage: str
    uses: tuple[str, ...]
    source: Path

    @property
    def folder(self) -> Path:
        """The paper's folder."""
        return self.source.parents[self.stage == "figures"]

    @cached_property
    def reads(self) -> tuple[Path, ...]:
        return () if self.stage == "claims" else _reads(self.folder, self.source)

    @property
    def key(self) -> str:
        return f"{self.paper}/{'figures/' if self.stage == 'figures' else ''}{self.name}"

    def output(self, build: Path) -> Path:
        return build / (self.key + (".png" if self.stage == "figures" else ".cert.json"))

    def needs(self, build: Path) -> list[Path]:
        return [build / self.paper / f"{name}.cert.json" for name in self.uses]


def plan(derivations: Path, only: str | None = None) -> dict[str, Job]:
    """Return every job by its key, each after those it uses."""
    ordered: dict[str, Job] = {}
    for folder in sorted(derivations.iterdir()):
        if folder.is_dir() and folder.name[0] not in "._" and only in (None, folder.name):
            waiting = _jobs(folder)
            while waiting:
                ready = [j for j in waiting if all(f"{j.paper}/{u}" in ordered for u in j.uses)]
                if not ready:
                    names = ", ".join(job.name for job in waiting if job.uses)
                    raise InputError(f"{folder}: some of these use each other in a circle: {names}")
                ordered[ready[0].key] = ready[0]
                waiting.remove(ready[0])
    return ordered


def with_ancestors(job: Job, jobs: Mapping[str, Job]) -> list[Job]:
    """Return the job and all that it uses, at any depth."""
    found = [job]
    for member in found:
        used = (jobs[f"{job.paper}/{name}"] for name in member.uses)
        found += [other for other in used if other not in found]
    return found


def _jobs(folder: Path) -> list[Job]:
    if not re.fullmatch(r"[A-Za-z]\w*", folder.name, re.ASCII):
        raise InputError(f"{folder}: name a paper's folder with letters, digits and underscores")
    steps = [_module(folder, path) for path in sorted(folder.glob("[!_.]*.py"))]
    steps.sort(key=lambda job: (*STAGES, NO_STAGE).index(job.stage))
    claims = []
    files = sorted(folder.glob("claims*.toml"))
    for path in files:
        text = path.read_text("utf-8", "replace")
        prefixes = re.findall(r"(?<![\w.])(\w+)\.[A-Za-z_]", text)
        uses = tuple(step.name for step in steps if step.name in prefixes)
        links = " ".join(re.findall(r"^\s*(?:rests_on\s*=[^]]*|same_as\s*=.*)", text, re.MULTILINE))
        uses += tuple(f.stem for f in files if re.search(rf"[\"']{re.escape(f.stem)}\.", links))
        claims.append(Job(folder.name, path.stem, "claims", uses, path))
    figures = [_module(folder, path) for path in sorted(folder.glob("figures/[!_.]*.py"))]
    names = [step.name for step in steps]
    for job in steps + figures:
        if missing := [name for name in job.uses if name not in names]:
            hint = choices(missing[0], names)
            raise InputError(f"{job.source}: USES names {missing[0]}, which is no step{hint}")
    return steps + claims + figures


def _module(folder: Path, path: Path) -> Job:
    header = {}
    for node in _tree(path).body:
        if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
            for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                if isinstance(target, ast.Name) and target.id in ("STAGE", "USES"):
                    header[target.id] = _literal(node.value, f"{path}, line {node.lineno}")
    stage, uses = header.get("STAGE", NO_STAGE), header.get("USES", [])
    if path.parent != folder:
        stage = "figures"
    elif stage not in (*STAGES, NO_STAGE):
        raise InputError(f"{path}: STAGE must be left out, or one of {', '.join(STAGES)}")
    if not isinstance(uses, list | tuple) or not all(isinstance(name, str) for name in uses):
        raise InputError(f'{path}: USES must be a list of steps, such as ["scaling"]')
    return Job(folder.name, path.stem, str(stage), tuple(uses), path)


def _tree(path: Path) -> ast.Module:
    try:
        return ast.parse(path.read_bytes())
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno}: {error.msg}") from None


def _literal(node: ast.expr, place: str) -> object:
    try:
        return ast.literal_eval(node)
    except ValueError:
        raise InputError(f"{place}: write STAGE and USES as plain text and lists") from None


def _reads(folder: Path, source: Path) -> tuple[Path, ...]:
    """Return the modules that a job imports at any depth, its models, and the files it names."""
    shared = sorted([*folder.glob("_*.py"), *folder.glob("figures/_*.py")])
    modules, files = [source], set[Path]()
    for module in modules:
        text = module.read_text(encoding="utf-8", errors="replace")
        modules += [m for m in shared if m not in modules and re.search(rf"\b{m.stem}\b", text)]
        if ".model(" in text:
            files |= {file for suffix in _MODEL_SUFFIXES for file in folder.rglob(f"*{suffix}")}
        for node in ast.walk(_tree(module)):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                files |= {folder / node.value} if os.path.isfile(folder / node.value) else set()
    printed = {*folder.glob("claims*.toml"), folder / "report.toml"}
    return (*modules[1:], *sorted(files - printed))


def digest(root: Path, files: Iterable[Path]) -> str:
    """Return a fingerprint of these files' names and contents."""
    fingerprint = hashlib.sha256()
    for file in sorted(path for path in files if path.is_file()):
        fingerprint.update(file.relative_to(root).as_posix().encode() + b"\0")
        fingerprint.update(hashlib.sha256(file.read_bytes()).digest())
    return fingerprint.hexdigest()[:16]


def code_digest(*layers: str) -> str:
    """Return a fingerprint of these parts of finefocus, since Snakemake does not follow imports."""
    nested = [file for layer in layers for file in (PACKAGE / layer).rglob("*.py")]
    return digest(PACKAGE, [*PACKAGE.glob("*.py"), *nested])
