"""The one family of exceptions. Each message names the cause and what would work."""


class MadxlError(ValueError):
    """Input that madxl cannot answer. `argument` names the one at fault, where there is one."""

    def __init__(self, message: str, *, argument: str | None = None) -> None:
        super().__init__(message)
        self.argument = argument


class ArgumentError(MadxlError):
    """The wrong kind of argument, such as text for a number: `#VALUE!` in a cell."""


class InfeasibleError(MadxlError):
    """Figures that no distribution or queue can have: `#NUM!` in a cell."""


class NoBoundError(MadxlError):
    """A question with no finite bound, or one that no theorem covers: `#NUM!` in a cell."""


class LimitError(MadxlError):
    """Input past a stated limit, or an accuracy out of reach: `#NUM!` in a cell."""
