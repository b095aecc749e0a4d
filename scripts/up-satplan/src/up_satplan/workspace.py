"""A temporary folder and one process, neither of which outlives this process.

SIGTERM, with which the framework's parallel planner ends its workers, runs no `finally` block, and
a library must not take over signals. So a small shell, the keeper, reads a pipe from us, and cleans
up if that pipe closes: that also holds in any thread, and after SIGKILL.
"""

import secrets
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO

# The last line that it gets is the id of the process to end, or empty. That process may write one
# more file while the folder is being removed.
KEEPER = """
trap '' HUP INT TERM
pid=
while read -r line; do pid=$line; done
[ -z "$pid" ] || kill "$pid"
rm -rf -- "$1" || { sleep 1; rm -rf -- "$1"; }
"""
# The process reports its own id, so that it never runs unknown to the keeper.
LAUNCHER = 'echo $$ >&0 && exec "$@" </dev/null'


class Workspace:
    """Call `close` when done."""

    def __init__(self) -> None:
        # The keeper learns of the folder before it exists.
        self.folder = Path(tempfile.gettempdir(), f"up-satplan-{secrets.token_hex(12)}")
        self._process: subprocess.Popen[bytes] | None = None
        self._keeper = subprocess.Popen(
            ["/bin/sh", "-c", KEEPER, "keeper", self.folder],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        assert self._keeper.stdin is not None
        self._pipe = self._keeper.stdin
        self.folder.mkdir(mode=0o700)

    def launch(self, command: Sequence[str], stdout: IO[bytes], stderr: IO[bytes]) -> None:
        self._process = subprocess.Popen(
            ["/bin/sh", "-c", LAUNCHER, "launcher", *command],
            stdin=self._pipe,
            stdout=stdout,
            stderr=stderr,
        )

    def wait(self, seconds: float | None = None) -> int | None:
        """The process's exit code, if it ends within that time."""
        assert self._process is not None
        try:
            exit_code = self._process.wait(seconds)
        except subprocess.TimeoutExpired:
            return None
        # From here on the id may be another process's.
        with suppress(BrokenPipeError):
            self._pipe.write(b"\n")
        return exit_code

    def close(self) -> None:
        if self._process is not None:
            self._process.terminate()
            self.wait()
        shutil.rmtree(self.folder, ignore_errors=True)
        # Closing the pipe would not end it if a forked process has a copy.
        self._keeper.kill()
        self._keeper.wait()
        self._pipe.close()
