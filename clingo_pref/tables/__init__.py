"""Tables of cases as people save them, and tables of results."""
