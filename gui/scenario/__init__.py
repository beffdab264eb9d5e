"""Everything the user has entered, as one immutable value, and its file."""
