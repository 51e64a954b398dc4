"""Each report is one self-contained HTML page, with its tables beside it as CSV."""
