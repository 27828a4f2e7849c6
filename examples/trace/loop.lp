% examples/trace/loop.lp
p :- not q.
q :- r, not p.
r :- q.
