"""Where each part of a report goes in a template, and how much room it needs."""
