"""What a result says, in words, tables and charts, for the screen and for every export."""
