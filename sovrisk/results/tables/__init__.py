"""One module for each table that a study yields: its row type, builder, checks and display."""
