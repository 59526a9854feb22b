"""The commands `pfns-certify` and `pfns-check`, which are those that cargo builds."""

import signal
import sys
from collections.abc import Callable

from pfns import _native


def certify() -> int:
    """Runs `pfns-certify`, and gives its exit status."""
    return _run(_native.certify_command, "pfns-certify")


def check() -> int:
    """Runs `pfns-check`, and gives its exit status."""
    return _run(_native.check_command, "pfns-check")


def _run(command: Callable[[list[str]], int], name: str) -> int:
    # Python's own handler would put Ctrl-C off until the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return command([name, *sys.argv[1:]])
