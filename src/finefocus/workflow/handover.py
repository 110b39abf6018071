"""`python handover.py ACTION ...` does what `python -m finefocus.workflow ACTION ...` does.

It passes the job to the run's server if there is one. This script starts for every job, so it
imports next to nothing.
"""

import _socket
import os
import sys

#: Holds one socket for each action. Its path is relative, since that of a socket must be short.
SOCKETS = "build/servers"


def main(arguments: list[str]) -> int:
    connection = _socket.socket(_socket.AF_UNIX)
    try:
        connection.connect(f"{SOCKETS}/{arguments[0]}")
    except OSError:
        os.execv(sys.executable, [sys.executable, "-m", "finefocus.workflow", *arguments])
    streams = b"".join(stream.to_bytes(4, sys.byteorder) for stream in (1, 2))
    request = os.fsencode("\0".join(arguments))
    connection.sendmsg([request], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, streams)])
    if status := connection.recv(1):
        return status[0]
    print("error: the job was killed, most likely for lack of memory", file=sys.stderr)
    return 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
