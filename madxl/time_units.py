"""Units of time, in seconds, and the days of the week."""

HOUR, DAY = 3600.0, 86400.0

SECONDS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": HOUR, "d": DAY}

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
