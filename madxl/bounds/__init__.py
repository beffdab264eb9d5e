"""The paper's theorems (pick the extremal law, call a solver) and the planning questions."""
