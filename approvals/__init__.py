"""The Django application: who may do what, in which order, and what is printed."""
