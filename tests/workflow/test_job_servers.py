"""Jobs that are handed over to a server behave as if each had a process of its own."""

import re
import subprocess
import sys
import time

import psutil
import pytest

from finefocus.workflow import handover

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the servers")

STATES = 'proof.number("s", "sqrt(2)")'


@pytest.fixture
def project(tmp_path):
    (tmp_path / "derivations/demo").mkdir(parents=True)
    return tmp_path


@pytest.fixture
def owner(project):
    """A process that has started the servers, as Snakemake does."""
    code = "from finefocus.workflow.server import *; start_servers(); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with psutil.Popen([sys.executable, "-c", code], cwd=project, **pipes) as process:
        process.stdout.readline()
        yield process


def start(project, action, body=None):
    if body is not None:
        source = f"import os, sys, time\ndef derive(proof):\n    {body}\n"
        (project / "derivations/demo/step.py").write_text(source)
    command = [sys.executable, "-I", "-S", handover.__file__, action, "demo/step"]
    return subprocess.Popen(
        command, cwd=project, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )


def outcome(project, action, body=None):
    job = start(project, action, body)
    return job.communicate()[0], job.returncode


def ends(process):
    for _ in range(3000):
        if not process.is_running() or process.status() == psutil.STATUS_ZOMBIE:
            return True
        time.sleep(0.01)
    return False


def test_a_job_runs_with_no_server_and_logs_the_time_of_each_step(project):
    for action, body in (("run", STATES), ("check", None)):
        output, status = outcome(project, action, body)
        assert status == 0
        assert re.search(r"\d\.\d{3} s  number s\ndone in [\d.]+ s of CPU\n$", output)


def test_a_job_inherits_imports_and_nothing_else(project, owner):
    helper = project / "derivations/demo/_helper.py"
    body = (
        "print(os.getppid(), 'finefocus.orbits.flow' in sys.modules, hasattr(sys, 'mark')); "
        f"import _helper, finefocus.orbits.flow; sys.mark = 1; print(_helper.VALUE); {STATES}"
    )
    seen = []
    for value in (1, 2):
        helper.write_text(f"VALUE = {value}")
        output, status = outcome(project, "run", body)
        parent, *words = output.split()[:4]
        assert status == 0
        assert int(parent) in [server.pid for server in owner.children()]
        seen.append(words)
    assert seen == [["False", "False", "1"], ["True", "False", "2"]]


def test_the_checkers_server_never_holds_the_engine(project, owner):
    assert outcome(project, "run", STATES)[1] == outcome(project, "check")[1] == 0
    names = (project / handover.SOCKETS / "check.imported").read_text().split()
    layers = {name.split(".")[1] for name in names if "." in name}
    assert "check" in layers
    assert layers <= {"check", "workflow", "errors"}


@pytest.mark.parametrize(
    ("body", "status", "message"),
    [
        ('proof.number("s", "1 +")', 2, "error: "),
        ('proof.symbols("x"); proof.sign("s", "x > 0")', 1, "error: "),
        ("os.kill(os.getpid(), 9)", 1, "the job was killed"),
    ],
)
def test_a_failure_reaches_the_log_and_spares_the_server(project, owner, body, status, message):
    output, found = outcome(project, "run", body)
    assert found == status
    assert message in output
    assert "Traceback" not in output
    assert outcome(project, "run", f"print(os.getppid()); {STATES}")[0].split()[0] in [
        str(server.pid) for server in owner.children()
    ]


def test_a_cancelled_job_ends_and_the_servers_end_with_their_owner(project, owner):
    with start(project, "run", "print(os.getpid(), flush=True); time.sleep(600)") as client:
        job, servers = psutil.Process(int(client.stdout.readline())), owner.children()
        client.kill()
    assert ends(job)
    owner.kill()
    assert len(servers) == 2
    assert all(map(ends, servers))
