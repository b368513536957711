"""The REST API. It reads through `visible_to`, and writes through the same services as the pages."""
