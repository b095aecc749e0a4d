"""One run of the satplan binary on one problem. No process or file outlives it."""

import json
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

from unified_planning.io import PDDLReader, PDDLWriter
from unified_planning.model import Problem
from unified_planning.plans import Plan

POLL_SECONDS = 0.02


class Run:
    """A running `satplan solve`. It writes only to files, so it never waits for its reader."""

    def __init__(
        self, process: subprocess.Popen[bytes], folder: Path, writer: PDDLWriter, log: IO[str]
    ) -> None:
        self._process = process
        self._folder = folder
        self._writer = writer
        self._log = log
        self.messages = ""

    def improvements(self, output_stream: IO[str] | None) -> Iterator[Plan]:
        """Yields the plans of `--anytime` as they appear, and passes on messages, until the end."""
        number = 1
        has_ended = False
        while not has_ended:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(POLL_SECONDS)
                has_ended = True
            news = self._log.read()
            self.messages += news
            if news and output_stream is not None:
                output_stream.write(news)
            while (plan := self._read_plan(f"plan.{number}")) is not None:
                yield plan
                number += 1

    @property
    def exit_code(self) -> int:
        return self._process.wait()

    def best_plan(self) -> Plan | None:
        return self._read_plan("plan")

    def summary(self) -> dict[str, Any]:
        """What `--json` printed. It is empty if the process was killed."""
        with suppress(json.JSONDecodeError):
            return dict(json.loads((self._folder / "summary").read_bytes()))
        return {}

    def _read_plan(self, name: str) -> Plan | None:
        # Plan files appear atomically, so one that exists is complete.
        path = self._folder / name
        if not path.exists():
            return None
        problem = self._writer.problem
        text = path.read_text(encoding="utf-8")
        reader = PDDLReader(problem.environment)
        return reader.parse_plan_string(problem, text, self._writer.get_item_named)


@contextmanager
def start(executable: str, problem: Problem, flags: Sequence[str]) -> Iterator[Run]:
    """Writes the problem as PDDL and starts to solve it."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="up-satplan-")))
        writer = PDDLWriter(problem, rewrite_bool_assignments=True)
        files = [str(folder / "domain.pddl"), str(folder / "problem.pddl")]
        writer.write_domain(files[0])
        writer.write_problem(files[1])
        command = [executable, "solve", *files, "--json", "-o", str(folder / "plan"), *flags]
        with (folder / "summary").open("wb") as summary, (folder / "log").open("wb") as errors:
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=summary, stderr=errors
            )
        stack.callback(process.wait)
        stack.callback(process.terminate)
        log = stack.enter_context((folder / "log").open(encoding="utf-8", errors="replace"))
        yield Run(process, folder, writer, log)
