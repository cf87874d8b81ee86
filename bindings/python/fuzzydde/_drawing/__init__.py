"""The plots that are also methods, such as `Solution.plot`. `plotting` makes them public."""

from ._bands import bands, curves
from ._membership import membership
from ._roots import roots
from ._shares import influence

__all__ = ["bands", "curves", "influence", "membership", "roots"]
