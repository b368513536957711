"""A test's way, in this order: uploads, imports, kinds, stated, entries, tests, calculations, files, reports."""
