"""Questions about a result: where the saving comes from, and how sure it is."""
