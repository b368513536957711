"""What the installation's operator runs and watches."""
