"""One server with Poisson arrivals (M/G/1), or one who is always busy."""
