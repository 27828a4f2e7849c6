version(app, 1..3). version(lib, 1..2).
needs(app, V, lib, V) :- version(app, V).

1 { use(P, V) : version(P, V) } 1 :- version(P, _).
:- use(P, V), needs(P, V, Q, Least), use(Q, W), W < Least.
#maximize { V, P : use(P, V) }.

#show use/2.
