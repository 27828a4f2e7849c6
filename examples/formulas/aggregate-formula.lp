% The sum is 1 if p holds without q, or q without p. An implication excludes each case.
formula(implies(and(implies(p, q), implies(q, p)), p)).
formula(implies(q, p)).
formula(implies(p, q)).
