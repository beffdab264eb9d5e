"""The share of calls that are turned away where nobody can queue: the M/G/c/c loss system.

Erlang's B(a) holds for every law of services. The lost traffic a·B(a) is convex in the load a, so
under forecast error the volume's three-point law is the worst.
"""

import math

from madxl.bounds.teams.stationary.erlang_formulas import erlang_b
from madxl.laws.ambiguity import Ambiguity


def most_blocked(load: float, agents: int, volume: Ambiguity | None) -> float:
    """The largest share of all calls that is lost, over every law of the `volume`."""

    def lost(z: float) -> float:
        return z * erlang_b(z * load, agents)

    usual = lost(1.0)
    if volume is None or not load:
        return usual
    below = (usual - lost(volume.min)) / (1 - volume.min)
    # With no largest volume, a rare day can bring so many calls that all of them are lost.
    above = 1.0 if volume.max == math.inf else (lost(volume.max) - usual) / (volume.max - 1)
    return min(usual + (above - below) * volume.mad / 2, 1.0)
