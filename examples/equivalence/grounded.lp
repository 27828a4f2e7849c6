% examples/equivalence/grounded.lp
bird. penguin. grounded.
