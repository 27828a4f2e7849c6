% The states of n devices over 300 days. A state lasts until an event sets another. One answer.
device(1..n). day(1..300). state(D,0,0) :- device(D).
sets(D,T,T\3) :- device(D), day(T), (D+T)\23 = 0.
#show state/3.
%% with defaults
state(D,T,S) :- &default(event), sets(D,T,S).
state(D,T,S) :- &default(inertia), state(D,T-1,S), day(T).
&unique { state/3 }.
&prefer(event,inertia).
%% by hand
state(D,T,S) :- sets(D,T,S).
state(D,T,S) :- state(D,T-1,S), day(T), not sets(D,T,_).
