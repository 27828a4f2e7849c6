"""The waiting graph and its algorithms, on integers alone: nothing here imports clingo."""
