"""The ground ordered program, as integers, and the table of the semantics. Nothing here imports clingo."""
