% Two gears, each with a motor, and a button that connects them (Ferraris's thesis, 9.5.2).
#const steps = 1.
gear(1..2). time(0..steps).

% flips(A,F,G): the action A flips a fluent, which is F before and G after.
flips(toggle(I,T), motor(I,T), motor(I,T+1)) :- gear(I), time(T), time(T+1).
flips(push(T), connected(T), connected(T+1)) :- time(T), time(T+1).
caused(G, and(A, neg(F))) :- flips(A,F,G).
caused(neg(G), and(A, F)) :- flips(A,F,G).

% Inertia.
caused(G, and(G, F)) :- flips(_,F,G).
caused(neg(G), and(neg(G), neg(F))) :- flips(_,F,G).

% The actions and the initial state need no further cause.
free(A) :- flips(A,_,_).
free(motor(I,0); connected(0)) :- gear(I).
caused(A, A; neg(A), neg(A)) :- free(A).

% A gear turns with its motor, and rests by default. Connected gears turn together: not definite.
caused(turning(I,T), motor(I,T)) :- gear(I), time(T).
caused(neg(turning(I,T)), neg(turning(I,T))) :- gear(I), time(T).
caused(implies(turning(I,T), turning(J,T)), connected(T)) :- gear(I), gear(J), I != J, time(T).
