"""Loading the CAD kernel, and keeping it off standard output."""

from typing import Any

from gearcad.errors import GearcadError

try:
    from OCP import TopoDS
    from OCP.Message import Message
except ImportError as error:
    fix = (
        "install it with your system's packages, for example `apt-get install libgl1`"
        if "libGL" in str(error)
        else "reinstall gearcad with its dependencies"
    )
    raise GearcadError(f"the CAD kernel cannot be loaded ({error}); {fix}") from error

# OpenCascade's printers write to standard output, which belongs to the JSON report.
Message.DefaultMessenger_s().ChangePrinters().Clear()

# OpenCascade's objects have no types that mypy can read.
Native = Any

__all__ = ["Native", "TopoDS"]
