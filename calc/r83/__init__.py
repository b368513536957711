"""UN Regulation No. 83."""
