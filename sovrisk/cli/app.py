"""The `sovrisk` command: exit 0 on success, 1 on failure, 2 on wrong usage."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from datetime import date
from importlib import import_module

from cyclopts import App, CoercionError, CycloptsError, Group, Parameter

from sovrisk.cli.messages import log_to_stderr
from sovrisk.errors import SovriskError
from sovrisk.interrupts import interruptible
from sovrisk.version import VERSION

#: The commands, as `--help` groups them. Each is a function in a module of the same name.
GROUPS = {
    "Get started": ("demo", "init", "doctor"),
    "Run the week": ("run", "serve", "test_alert"),
    "Load data": ("fetch", "ingest", "withdraw"),
    "Read the results": ("status", "explain", "backtest", "report", "export", "sql"),
    "Ask what if": ("whatif", "baseline", "trade", "allocate", "alm"),
}
COMMANDS = tuple(name for names in GROUPS.values() for name in names)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. A user's mistake gets one message, without a traceback."""
    if argv is None:  # The process is ours alone.
        argv = sys.argv[1:]
        _collect_garbage_seldom()
    log_to_stderr()
    if isinstance(sys.stdout, io.TextIOWrapper):  # A label may not fit the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        # Prefect's runner stops in good order only if it finds Python's own handler of Ctrl-C.
        with nullcontext() if "serve" in argv[:1] else interruptible():
            _app(argv)(argv, exit_on_error=False, print_error=False, result_action="return_value")
    except CycloptsError as error:
        print(f"sovrisk: {error}\n{_usage_remedy(error, argv)}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except PermissionError as error:
        remedy = "Check its permissions, or work in another folder."
        print(f"sovrisk: {error}. {remedy}", file=sys.stderr)
        return 1
    except (SovriskError, OSError) as error:
        print(f"sovrisk: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("sovrisk: interrupted. The warehouse has its last published state.", file=sys.stderr)
        return 130
    return 0


def _collect_garbage_seldom() -> None:
    """Python's searches for cycles, the last at exit, would take a fifth of a quick command."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def _usage_remedy(error: CycloptsError, argv: Sequence[str]) -> str:
    if isinstance(error, CoercionError) and error.target_type is date:
        return "Write a date as 2020-06-26."
    if argv and argv[0].replace("-", "_") in COMMANDS:
        return f"See `sovrisk {argv[0]} --help`."
    return "See `sovrisk --help`."


def _app(argv: Sequence[str]) -> App:
    app = App(
        name="sovrisk",
        help="Monitor sovereign credit risk by contingent claims analysis.",
        version=VERSION,
        help_format="plaintext",
        default_parameter=Parameter(negative=()),
        suppress_keyboard_interrupt=False,
    )
    # Only the command that was asked for is imported, which keeps the quick ones quick.
    asked_for = argv[0].replace("-", "_") if argv else None
    wanted = [asked_for] if asked_for in COMMANDS else COMMANDS
    for title, names in GROUPS.items():
        group = Group(title, sort_key=COMMANDS.index(names[0]))
        for position, name in enumerate(names):
            if name in wanted:
                command = getattr(import_module(f"sovrisk.cli.{name}"), name)
                app.command(command, group=group, sort_key=position)
    app["--help"].group = app["--version"].group = Group("Options", sort_key=len(COMMANDS))
    return app
