"""Speed and memory. Run `python -m benchmarks.targets` from the repository's root."""
