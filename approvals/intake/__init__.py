"""Reading a file: bytes (`tables`) -> grids -> regions -> a reading -> values with their cells. No Django."""
