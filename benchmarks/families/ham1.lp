% After Konczak's thesis, 4.3: Hamiltonian cycles of a complete graph. n-1 preferred answer sets.
% Facts: v, edge
v(0..n-1). edge(X,Y) :- v(X), v(Y), X != Y.
before(I,J) :- I = 1..n-3, J = I+1..n-2.
hc(V,U) :- edge(V,U), not other(V,U).
other(V,U) :- edge(V,U), hc(V,W), U != W.
other(V,U) :- edge(V,U), hc(W,U), V != W.
reached(U) :- hc(0,U).
reached(U) :- hc(V,U), reached(V), V != 0.
:- v(V), not reached(V).
path(X,Y) :- hc(X,Y), Y != 0.
path(X,Y) :- hc(X,Z), path(Z,Y), Z != 0, X != Y.
goto(X,Y) :- &rule(g(X,Y)), edge(X,Y), path(Y,X), not ngoto(X,Y).
ngoto(X,Y) :- &rule(ng(Y,X)), edge(X,Y).
&prefer(g(X,Y),ng(Y,X)) :- before(X,Y).
#show hc/2.
