"""How long work tells its caller where it stands."""

from collections.abc import Callable

# Called with what is being done and the share of the whole work, from 0 to 1, that is finished.
Progress = Callable[[str, float], None]


def silent(_task: str, _share: float) -> None:
    """Progress that nobody watches."""
