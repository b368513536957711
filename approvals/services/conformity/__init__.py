"""Checks of conformity, in production and in service."""
