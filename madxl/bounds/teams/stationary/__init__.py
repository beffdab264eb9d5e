"""The M/G/c queue in the long run: bounds for one interval of steady traffic."""
