"""The commands. Each module registers its flags and hands a report to `exporting`."""
