% examples/equivalence/fly.lp
flies    :- &rule(bird), bird, not grounded.
grounded :- &rule(penguin), penguin, not flies.
&prefer(penguin,bird).
bird. penguin.
