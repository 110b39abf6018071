"""Start the jobs of a local run by forking, since most take less time than their imports.

Each job is a fresh copy of a server, which has only imported what earlier jobs imported. Each
action has its own server, so the checker's never holds the engine.
"""

from __future__ import annotations

import atexit
import fcntl
import gc
import os
import select
import shutil
import signal
import socket
import subprocess
import sys
import traceback
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from finefocus.workflow.handover import SOCKETS

_ACTIONS = ("run", "check")
#: A project's own modules are not among these, so each job reads them anew.
_KEPT_PACKAGES = ("finefocus", "numpy", "scipy", "matplotlib", "mpl_toolkits", "PIL")
_REQUEST_BYTES = 1 << 16


def start_servers() -> None:
    """Serve jobs until this process ends. Where that cannot be done, each job starts by itself."""
    if sys.platform != "linux":
        return
    shutil.rmtree(SOCKETS, ignore_errors=True)
    with suppress(OSError):  # some file systems hold no sockets
        Path(SOCKETS).mkdir(mode=0o700, parents=True)
        for action in _ACTIONS:
            _start(action)


def _start(action: str) -> None:
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(f"{SOCKETS}/{action}")
        listener.listen()
        server = subprocess.Popen(
            [sys.executable, "-m", __name__, str(listener.fileno())],
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
        )
    # This closes the server's input, which ends it, and waits.
    atexit.register(server.communicate)


def _serve(listener: socket.socket) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    imported = Path(f"{listener.getsockname()}.imported")
    imported.touch()
    with imported.open() as names:
        while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
            for name in names.read().split():
                with suppress(Exception):  # the job that needs the module will say what is wrong
                    import_module(name)
            # A collection in the job would touch every object, and so copy all the memory.
            gc.freeze()
            with listener.accept()[0] as connection:
                if os.fork() == 0:
                    listener.close()
                    _run_job(connection, imported)
            _reap(os.WNOHANG)
    listener.close()
    _reap(0)


def _reap(options: int) -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, options)[0]:
            pass


def _run_job(connection: socket.socket, imported: Path) -> NoReturn:
    try:
        inherited = set(sys.modules)
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        request, streams, _, _ = socket.recv_fds(connection, _REQUEST_BYTES, 2)
        for target, stream in enumerate([os.open(os.devnull, os.O_RDONLY), *streams]):
            os.dup2(stream, target)
        _end_with(connection)
        status = _status_of(os.fsdecode(request).split("\0"))
        sys.stdout.flush()
        fresh = [name for name in sys.modules if name not in inherited]
        kept = (name for name in fresh if name.partition(".")[0] in _KEPT_PACKAGES)
        with suppress(OSError), imported.open("a") as names:
            names.write("".join(f"{name}\n" for name in kept))
        connection.send(bytes([status]))
    finally:
        os._exit(0)


def _end_with(connection: socket.socket) -> None:
    """Let SIGIO end this job when the other side goes, as it does if Snakemake cancels the job."""
    fcntl.fcntl(connection, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(connection, fcntl.F_SETFL, os.O_ASYNC)


def _status_of(arguments: list[str]) -> int:
    try:
        from finefocus.workflow.actions import main

        return main(arguments)
    except BaseException:
        traceback.print_exc()
        return 1


if __name__ == "__main__":
    _serve(socket.socket(fileno=int(sys.argv[1])))
