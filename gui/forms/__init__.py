"""What each form asks, a module a form."""
