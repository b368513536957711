"""A test's way, in this order: uploads, imports, entries, tests, calculations, files, reports."""
