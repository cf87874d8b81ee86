"""The `fuzzydde` command."""

from __future__ import annotations

import re
import sys
import warnings
from collections.abc import Sequence

from .._errors import Error
from . import _convert, _cover, _evaluate, _fit, _lyapunov, _models, _solve, _stability
from ._arguments import Parser, UsageError, new_parser
from ._output import Results, say

__all__ = ["main"]

_COMMANDS = "solve", "fit", "cover", "stability", "lyapunov", "evaluate", "convert", "models"
_FAILURE, _USAGE = 1, 2
_INTERRUPTED, _PIPE_CLOSED = 130, 141  # as a shell reports SIGINT and SIGPIPE


def _parser() -> Parser:
    parser = new_parser()
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", dest="command")
    for module in (_solve, _fit, _cover, _stability, _lyapunov, _evaluate, _convert, _models):
        module.add_command(commands)
    return parser


def _run(words: Sequence[str]) -> None:
    parser = _parser()
    # argparse takes -1e-3 and -1,2 for options, unless = joins them to their own.
    joined: list[str] = []
    for word in words:
        if re.match(r"-[\d.]", word) and joined and re.fullmatch(r"--[a-z-]+", joined[-1]):
            joined[-1] += "=" + word
        else:
            joined.append(word)
    arguments = parser.parse_args(joined)
    if arguments.command is None:
        raise UsageError(f"say what to do: {', '.join(_COMMANDS[:-1])} or {_COMMANDS[-1]}")
    with Results(arguments) as results:
        arguments.run(arguments, results)


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command with these words, or with the process's, and gives the exit status."""
    words = sys.argv[1:] if argv is None else argv
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
            _run(words)
    except SystemExit as done:  # after --help or --version
        return int(done.code or 0)
    except UsageError as error:
        command = [word for word in words[:1] if word in _COMMANDS]
        say(f"error: {error}")
        say(f"'{' '.join(['fuzzydde', *command, '--help'])}' shows the options and examples")
        return _USAGE
    except BrokenPipeError:
        return _PIPE_CLOSED
    except (Error, MemoryError) as error:
        say(f"error: {str(error) or 'memory ran out'}")
        return _FAILURE
    except KeyboardInterrupt:
        say("interrupted")
        return _INTERRUPTED
    return 0
