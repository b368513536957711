"""An approval after its grant."""
