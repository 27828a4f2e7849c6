"""The tools: each is a function that returns data, with its rendering beside it."""
