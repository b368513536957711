"""What is read across files. Nothing here writes."""
