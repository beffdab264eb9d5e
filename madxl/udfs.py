"""The worksheet functions, for xlwings, for Calc's worker and for plain Python.

Each takes numbers, words or lists of rows, and returns a float, "#NUM!" or "#VALUE!", or rows
of these. They are made from the declarations in `madxl.sheets.functions`.
"""

import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from madxl.sheets.calling import Result, call
from madxl.sheets.declaration import Function
from madxl.sheets.functions import FUNCTIONS
from madxl.sheets.xlwings_udf import expose


def _define(function: Function) -> Callable[..., Result]:
    parameter = inspect.Parameter
    signature = inspect.Signature(
        [
            parameter(a.name, parameter.POSITIONAL_OR_KEYWORD, default=None)
            for a in function.arguments
        ]
    )

    def udf(*cells: object, **named: object) -> Result:
        if named:
            bound = signature.bind(*cells, **named)
            bound.apply_defaults()
            cells = bound.args
        return call(function, cells)

    udf.__name__ = udf.__qualname__ = function.name
    udf.__doc__ = f"{function.signature}\n\n{function.summary}"
    udf.__signature__ = signature  # type: ignore[attr-defined]
    return expose(function, udf)


__all__ = [function.name for function in FUNCTIONS]
globals().update({function.name: _define(function) for function in FUNCTIONS})

if TYPE_CHECKING:

    def __getattr__(name: str) -> Callable[..., Any]: ...
