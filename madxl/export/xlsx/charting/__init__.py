"""A report's charts as the spreadsheet's own."""
