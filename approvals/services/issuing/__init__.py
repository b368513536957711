"""The authority's decisions, and the documents that record them."""
