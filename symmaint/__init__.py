"""Symbolic derivations and proven optima for maintenance optimization.

The public interface is listed in `__init__.pyi`. Its names load on first use, so that importing the
package, and with it `symmaint --help`, does not import SymPy.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
