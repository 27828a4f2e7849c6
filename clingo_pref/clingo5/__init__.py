"""All that leans on the internals of clingo 5, or on tricks with the interpreter."""
