"""Fictional organisations and cases, made through the services."""
