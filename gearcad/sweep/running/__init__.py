"""How a mesh runs: its backlash, its motion and its contact pattern."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
