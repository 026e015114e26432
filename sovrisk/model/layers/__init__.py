"""Claims of different seniority on the same assets."""
