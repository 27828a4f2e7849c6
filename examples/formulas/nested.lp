% p or q, and r if p implies q.
formula(or(p, q)).
formula(implies(implies(p, q), r)).
