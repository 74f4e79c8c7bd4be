"""The process of the `gearcad` program."""

import atexit
import os
import sys

from gearcad.cli.main import main


def program() -> None:
    """Runs `main`, and spares the process a tenth of its time: taking every object apart."""
    statuses: list[int] = []

    def leave() -> None:
        # After a crash, or if a stream cannot be written, Python's own exit says so.
        if statuses:
            for stream in filter(None, (sys.stdout, sys.stderr)):
                stream.flush()
            os._exit(statuses[0])

    # Handlers run in reverse, so those of the libraries that a command loads come first.
    atexit.register(leave)
    try:
        main()
    except SystemExit as end:
        statuses += [end.code] if isinstance(end.code, int) else []
        raise


if __name__ == "__main__":
    program()
