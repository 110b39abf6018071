"""The jobs found in derivations/, and the one rule that every stage inherits."""

import compileall
import re
import sys
from pathlib import Path

from snakemake.utils import min_version

from finefocus.errors import InputError
from finefocus.workflow.lock import hold
from finefocus.workflow.plan import ENGINE_LAYERS, NO_STAGE, PACKAGE
from finefocus.workflow.plan import code_digest, digest, plan, with_ancestors
from finefocus.workflow.receipts import discard_stale, publication
from finefocus.workflow.server import start_servers

min_version("9.0")

DERIVATIONS = Path(config.get("derivations", Path(workflow.basedir) / "derivations"))
BUILD = Path("build/steps")
RESULTS = Path("results")
PUBLISHED = Path("build/published")
PYTHON = sys.executable
HANDOVER = PACKAGE / "workflow/handover.py"

try:
    JOBS = plan(DERIVATIONS)
    # Snakemake compares times, so it would miss a file that was replaced by an older one.
    if workflow.is_main_process:
        discard_stale(JOBS.values(), BUILD)
except (InputError, OSError) as error:
    sys.exit(f"error: {error}")

# Snakemake does not follow imports, so a fingerprint of the code is a parameter of each rule.
ENGINE = code_digest(*ENGINE_LAYERS)
ORBITS = ENGINE + code_digest("orbits")
EVERYTHING = ORBITS + code_digest("report", "check")


onstart:
    hold(Path("build/lock"))
    # Where Python is told to write no bytecode, each job would compile the package anew.
    compileall.compile_dir(PACKAGE, quiet=2)
    if workflow.local_exec:
        start_servers()
        # With a limit on jobs per second, every job leaves a timer that wakes the scheduler each
        # second until the end. That costs minutes of CPU, and only a cluster needs the limit.
        workflow.scheduler.job_rate_limiter = None


def job_of(wildcards):
    return JOBS[wildcards.job]


def job_inputs(wildcards):
    job = job_of(wildcards)
    return [job.source, *job.reads, *job.needs(BUILD)]


def jobs_in(stage):
    """A pattern for the keys of one stage's jobs. It matches nothing if there are none."""
    return "|".join(re.escape(key) for key, job in JOBS.items() if job.stage == stage) or "(?!)"


def outputs(stage=None, paper=None):
    chosen = (j for j in JOBS.values() if stage in (None, j.stage) and paper in (None, j.paper))
    return [job.output(BUILD) for job in chosen]


def logged(arguments, name):
    """Run Python. If it fails, show the end of its log, and name the job and the log."""
    return (
        # Idle BLAS threads would only compete with the other jobs.
        "OPENBLAS_NUM_THREADS=1 {PYTHON:q} " + arguments + " > {log:q} 2>&1"
        " || {{ tail -n 20 {log:q}; echo " + name + " failed: see {log:q}; exit 1; }} >&2"
    )


def action(words):
    return "-I -S {HANDOVER:q} " + words + " --derivations {DERIVATIONS:q}"


rule step:
    input:
        job_inputs,
    output:
        BUILD / "{job}.cert.json",
    log:
        "build/logs/{job}.log",
    wildcard_constraints:
        job="(?!)",
    params:
        code=ENGINE,
    priority: 1
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Deriving {wildcards.job}"
    shell:
        logged(action("run {wildcards.job:q}"), "Step {wildcards.job:q}")


use rule step as step_without_stage with:
    wildcard_constraints:
        job=jobs_in(NO_STAGE),
    params:
        code=ORBITS,
    resources:
        mem_mb=2000,
        runtime=30,
