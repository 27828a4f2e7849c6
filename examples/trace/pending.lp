% examples/trace/pending.lp
a :- &rule(r1), c.
b :- &rule(r2), not c.
c :- &rule(r3), not b.
&prefer(r1, r2). &prefer(r2, r3).
