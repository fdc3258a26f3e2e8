"""The `mgcore` command."""

import atexit
import gc
import json
import os
import sys
import time
from argparse import Namespace
from collections.abc import Sequence
from contextlib import redirect_stdout

from mgcore import words
from mgcore.cli.dashboard import run_dashboard
from mgcore.cli.parser import build_parser, language_in
from mgcore.errors import InputError
from mgcore.importing import first_imports
from mgcore.language import say, speaking, tr
from mgcore.progress import Listener, reported_to

BAD_INPUT = 2


def _slow_progress() -> Listener:
    """A line each second, so that quick work prints none."""
    last = time.monotonic()

    def report(doing: str, done: float) -> None:
        nonlocal last
        if time.monotonic() - last >= 1:
            last = time.monotonic()
            print(words.labelled(say(doing), words.percent(round(done, 2), 0)), file=sys.stderr)

    return report


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a Windows pipe may have no way to write CO₂
            stream.reconfigure(errors="replace")
    with speaking(language_in(argv)):
        arguments = build_parser().parse_args(argv)
        if argv is None and arguments.command not in ("app", "prepare"):  # the process is ours, and runs one study
            _import_quickly(arguments.command)
        return _run(arguments)


def _import_quickly(command: str) -> None:
    with first_imports():
        from mgcore.cli.commands import command_named

        command_named(command)
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)  # or Python looks through every object again as it exits


def _run(arguments: Namespace) -> int:
    try:
        if arguments.command == "app":
            return run_dashboard(arguments.port, arguments.address, arguments.no_browser)
        if arguments.command == "prepare":
            from mgcore.cli.prepare import prepare

            return prepare(arguments.all)
        from mgcore.cli.commands import run_study  # slow to import

        # A library's chatter must not spoil the JSON.
        with redirect_stdout(sys.stderr), reported_to(_slow_progress()):
            answer = run_study(arguments)
    except InputError as error:
        print(f"mgcore: {say(str(error))}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return 130
    for warning in dict.fromkeys(answer.warnings):
        print(tr("Note: {text}", text=say(warning)), file=sys.stderr)
    try:
        print(json.dumps(answer.data, allow_nan=False) if arguments.json else answer.text(), flush=True)
    except BrokenPipeError:  # as when `head` has read enough; Python would fail again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
