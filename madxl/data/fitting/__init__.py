"""The steps of a fit: a log's figures, its model, its periods and the result."""
