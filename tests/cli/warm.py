"""A `gridledger` for shell scripts that forks each command from a process with the modules loaded.

The manual runs hundreds of commands, and half of their time would go on loading.
"""

import ast
import gc
import os
import socket
import socketserver
import subprocess
import sys
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from domain.markets import MARKETS
from ledger.cli.main import main, parser

_CALLER = """#!/bin/sh
exec "{python}" -ISc '
import _socket, os, struct, sys
link = _socket.socket(_socket.AF_UNIX)
link.connect(sys.argv[1])
link.sendmsg([b"."], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, struct.pack("3i", 0, 1, 2))])
link.sendall(ascii((os.getcwd(), dict(os.environ), sys.argv[2:])).encode() + b"\\n")
sys.exit(int(link.recv(8) or 70))
' "{address}" "$@"
"""
_SLOW_TO_LOAD = ("numpy", "highspy", "rich.console", "rich.table")


class _Server(socketserver.ForkingMixIn, socketserver.UnixStreamServer):
    pass


class _Command(socketserver.StreamRequestHandler):
    """A traceback sends no exit code, which the caller takes as a failure."""

    def handle(self):
        for number, stream in enumerate(socket.recv_fds(self.request, 1, 3)[1]):
            os.dup2(stream, number)
        folder, environment, sys.argv[1:] = ast.literal_eval(self.rfile.readline().decode())
        os.chdir(folder)
        os.environ.clear()
        os.environ.update(environment)
        try:
            main()
        except SystemExit as ended:
            sys.stdout.flush()
            self.wfile.write(b"%d" % (ended.code or 0))


def _serve(address):
    parser()
    for market in MARKETS.values():
        market()
    for name in _SLOW_TO_LOAD:
        import_module(name)
    gc.freeze()
    with _Server(address, _Command) as server:
        print(flush=True)
        server.serve_forever()


@contextmanager
def warm_program(root):
    """A folder to put first on the PATH."""
    # Not under pytest's own folder, whose name may be too long for a socket.
    with TemporaryDirectory() as folder:
        address, program = Path(folder, "socket"), Path(folder, "gridledger")
        program.write_text(_CALLER.format(python=sys.executable, address=address))
        program.chmod(0o755)
        command = [sys.executable, "-m", "tests.cli.warm", address]
        settings = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        with subprocess.Popen(
            command, cwd=root, env=settings, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE
        ) as server:
            try:
                assert server.stdout.readline(), "The program did not load."
                yield folder
            finally:
                server.terminate()


if __name__ == "__main__":
    _serve(sys.argv[1])
