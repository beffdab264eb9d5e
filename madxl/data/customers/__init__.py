"""From rows to customers: which rows count, their order, and the sessions."""
