"""Reading laboratory files. No Django, so that the command line starts quickly."""
