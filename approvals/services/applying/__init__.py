"""The manufacturer's file, and what the parties ask of each other."""
