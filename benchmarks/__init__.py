"""Speed and quality beside peer libraries. Run with ``make bench``."""
