"""From files to a ground program: reading, rewriting and capturing."""
