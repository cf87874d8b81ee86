"""Plots with Matplotlib.

Each function draws on the axes `ax`, or else on a new figure, and returns the axes. Matplotlib is
imported only then; without it, the function raises a DependencyError.
"""

from .._drawing import bands, curves, membership, roots
from ._maps import bifurcation, cobweb
from ._phase import phase_bands, phase_plane
from ._rules import rule_surface, rule_variable

__all__ = ["bands", "bifurcation", "cobweb", "curves", "membership", "phase_bands", "phase_plane",
           "roots", "rule_surface", "rule_variable"]
