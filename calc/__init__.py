"""The calculations. Pure functions of their input: no Django, no database, no clock."""
