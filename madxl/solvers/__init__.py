"""The maximum of a random walk with a given step law. Nothing here knows of MADs."""
