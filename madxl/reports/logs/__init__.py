"""Reports on the wait in a log."""
