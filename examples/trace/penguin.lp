% examples/trace/penguin.lp
penguin :- &rule(r1).
bird    :- &rule(r2), penguin.
flies   :- &rule(r3), bird, not walks.
walks   :- &rule(r4), penguin, not flies.
&prefer(r4, r3).
