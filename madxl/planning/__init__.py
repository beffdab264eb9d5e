"""One pipeline from a history to a rota: forecast, plans, shifts, replay and verdict."""
