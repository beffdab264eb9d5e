"""How long can people have to wait? Queueing bounds from a mean, a MAD and a range."""

__version__ = "0.1.0"
