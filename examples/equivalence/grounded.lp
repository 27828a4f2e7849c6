bird. penguin. grounded.
