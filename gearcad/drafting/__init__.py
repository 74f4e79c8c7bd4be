"""One sheet a part, from its body and its figures. It knows no kind."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
