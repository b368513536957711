"""Organisations, their people and keys, and what an authority lays down."""
