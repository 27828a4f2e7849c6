% After Konczak's thesis, 4.3: kernels of a complete graph. One preferred answer set.
% Facts: v
v(1..n). edge(X,Y) :- v(X), v(Y), X != Y.
in(V) :- &rule(in(V)), v(V), not out(V).
out(V) :- &rule(out(V)), v(V), not in(V).
:- edge(X,Y), not out(X), not out(Y).
:- out(X), out(Y) : edge(X,Y).
&prefer(in(1),out(1)).
#show in/1.
