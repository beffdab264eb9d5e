"""From observations to figures and bounds: read a log, estimate, check the assumptions.

The worksheet functions use `text` and `confidence`, so those two and this file import nothing
beyond NumPy, SciPy and the core. Logs go through `preview.preview` and `fit.fit`.
"""
