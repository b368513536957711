"""The pages. They parse, call a service and present; the rules are elsewhere."""
