"""From a scenario to sentences, tables, charts and formulas, a module a form. No Qt."""
