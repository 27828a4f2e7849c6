% is(c,V) stands for c = V. It is caused that c has one of its values, and only one.
caused(or(is(c,1), or(is(c,2), is(c,3))), true).
caused(neg(and(is(c,V), is(c,W))), true) :- V = 1..3, W = 1..3, V < W.

% c is 1 if and only if it is 2.
caused(iff(is(c,1), is(c,2)), true).
