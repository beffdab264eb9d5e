"""Reports on a team whose calls are given as figures."""
