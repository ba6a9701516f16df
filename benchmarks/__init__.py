"""Speed, memory and solution quality, measured beside a peer. See docs/performance.md."""
