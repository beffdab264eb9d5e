"""Makes a worksheet function callable by xlwings: its COM server on Windows, and xlwings Lite."""

import inspect
import sys
from collections.abc import Callable
from typing import Any

from madxl.sheets.declaration import Function


def expose(declaration: Function, work: Callable[..., Any]) -> Callable[..., Any]:
    """`work` as an xlwings function where xlwings is at hand, and else `work` itself.

    Both hosts load xlwings before this module. Nobody else should pay for importing it.
    """
    if "xlwings" not in sys.modules and sys.platform != "emscripten":
        return work
    import xlwings

    def udf(*cells: Any, **named: Any) -> Any:
        return work(*cells, **named)

    udf.__name__ = udf.__qualname__ = declaration.name
    udf.__module__ = work.__module__
    udf.__doc__ = declaration.summary
    udf.__signature__ = _signature(declaration)  # type: ignore[attr-defined]
    # xlwings would choose a converter from each annotation.
    udf.__annotations__ = {}
    exposed: Callable[..., Any] = xlwings.func(udf)
    for argument in declaration.arguments:
        # Left to itself, xlwings reads an error cell as a blank, and a row and a column alike.
        exposed = xlwings.arg(argument.name, ndim=2, err_to_str=True, doc=argument.help)(exposed)
    return exposed


def required(declaration: Function) -> int:
    """How many arguments Excel should insist on: those before the first that can be left empty."""
    can_be_empty = [each.optional or each.may_be_blank for each in declaration.arguments]
    return [*can_be_empty, True].index(True)


def _signature(declaration: Function) -> inspect.Signature:
    parameter = inspect.Parameter
    return inspect.Signature(
        [
            parameter(
                argument.name,
                parameter.POSITIONAL_OR_KEYWORD,
                default=parameter.empty if place < required(declaration) else None,
            )
            for place, argument in enumerate(declaration.arguments)
        ]
    )
