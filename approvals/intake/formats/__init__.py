"""One module for each kind of file. Each gives sheets, and knows nothing of what they mean."""
