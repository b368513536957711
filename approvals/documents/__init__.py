"""Rendering and signing of PDF documents."""
