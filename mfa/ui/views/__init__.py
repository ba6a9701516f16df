"""The parts that the pages lay out."""
