"""Reports on plans that were made from a history."""
