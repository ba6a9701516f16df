"""The optimisers. Arrays go in and arrays come out: they know nothing of studies."""
