"""UN GTR No. 2: two-wheeled vehicles."""
