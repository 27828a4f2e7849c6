"""The test for a height function, in linear size and on integers. Nothing here imports clingo."""
