"""What a result says, as words, tables and charts."""
