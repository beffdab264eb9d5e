"""From arguments already read to an answer or an error: alone, together, or from the cache."""

import time
from collections import OrderedDict
from collections.abc import Iterable

import numpy as np

from madxl.errors import LimitError, MadxlError
from madxl.sheets.declaration import Answer, Function

#: The arguments of one result that are not blank, with their names.
Arguments = tuple[tuple[str, object], ...]
AnswerOrError = Answer | MadxlError


def solve(function: Function, arguments: Arguments) -> AnswerOrError:
    try:
        answer = function.compute(**dict(arguments))
    except MadxlError as error:  # a copy, which does not keep the solver's arrays alive
        return error.after("")
    if not isinstance(answer.value, str) and not np.isfinite(answer.value).all():
        return LimitError("The result is too large for a number. Use another unit.")
    return answer


def as_madxl_error(error: Exception) -> MadxlError:
    """No traceback may reach a cell, so a fault of ours becomes an error value, and is logged."""
    if isinstance(error, MadxlError):
        return error
    _log("A worksheet function failed", error)
    return MadxlError(
        f"madxl failed on these figures ({type(error).__name__}). Please report them."
    )


def _log(what: str, error: Exception) -> None:
    import logging

    logging.getLogger(__name__).error(what, exc_info=error)


class Cache:
    """The `size` outcomes last used."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._outcomes: OrderedDict[tuple[str, Arguments], AnswerOrError] = OrderedDict()

    def clear(self) -> None:
        self._outcomes.clear()

    def solve(self, function: Function, arguments: Arguments) -> AnswerOrError:
        outcome = self._outcomes.pop((function.name, arguments), None) or solve(function, arguments)
        self._keep(function, arguments, outcome)
        return outcome

    def solve_ahead(
        self, function: Function, argument_sets: Iterable[Arguments], deadline: float
    ) -> None:
        """Keep the answers that `function` can give sooner together than one by one."""
        if not function.together:
            return
        new = [x for x in dict.fromkeys(argument_sets) if not self.holds(function, x)]
        try:
            for arguments, answer in zip(new, function.together(list(map(dict, new))), strict=True):
                if time.monotonic() > deadline:
                    break
                if answer:
                    self._keep(function, arguments, answer)
        except Exception as error:  # one by one, a fault of ours spoils only the cells that meet it
            _log("A range could not be solved together", error)

    def holds(self, function: Function, arguments: Arguments) -> bool:
        return (function.name, arguments) in self._outcomes

    def _keep(self, function: Function, arguments: Arguments, outcome: AnswerOrError) -> None:
        self._outcomes[function.name, arguments] = outcome
        if len(self._outcomes) > self._size:
            self._outcomes.popitem(last=False)
