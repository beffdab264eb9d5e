"""The Mt/G/ct queue: bounds for periods with their own arrival rates and agents."""
