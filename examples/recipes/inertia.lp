time(1..3). at(robot, hall, 0). at(box, hall, 0).
go(lab, 1). carry(box, 3). go(hall, 3).
at(box, lab, 2).

at(X, P, T)     :- &default(inertia), at(X, P, T - 1), time(T).
at(robot, P, T) :- &default(effect),  go(P, T).
at(X, P, T)     :- &default(effect),  go(P, T), carry(X, T).
:- &conflict, at(X, P, T), at(X, Q, T), P != Q.
&prefer(effect, inertia).

#show at/3.
