"""Units of time, in seconds, and the days of the week."""

from collections.abc import Sequence

HOUR, DAY = 3600.0, 86400.0

SECONDS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": HOUR, "d": DAY}

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
SHORT_WEEKDAYS = tuple(name[:3].title() for name in WEEKDAYS)


def named_weekdays(days: Sequence[int]) -> str:
    """Such as "Sun to Thu", or "Mon, Wed". Monday is 0."""
    firsts = [day for day in days if (day - 1) % 7 not in days]
    if len(firsts) == 1 and len(days) > 2:
        last = (firsts[0] + len(days) - 1) % 7
        return f"{SHORT_WEEKDAYS[firsts[0]]} to {SHORT_WEEKDAYS[last]}"
    return ", ".join(SHORT_WEEKDAYS[day] for day in days)
