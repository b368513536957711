"""UN Regulation No. 101."""
