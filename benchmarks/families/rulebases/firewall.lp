% The first of n rules that matches a packet decides. n/5 packets. One answer.
line(10*I, I\2, (I*7919)\1000, (I*7919)\1000+I\40) :- I = 1..n-1.
line(10*n, 0, 0, 1000).
packet(P,(P*331)\1000) :- P = 1..n/5.
match(I,P) :- line(I,_,L,H), packet(P,X), L <= X, X <= H.
#show accept/1.
%% with defaults
accept(P) :- &default(line(I)), line(I,1,_,_), match(I,P).
drop(P)   :- &default(line(I)), line(I,0,_,_), match(I,P).
:- &conflict, accept(P), drop(P).
&rank(line(I),-I) :- line(I,_,_,_).
%% by hand
first(P,I) :- packet(P,_), I = #min { J : match(J,P) }.
accept(P) :- first(P,I), line(I,1,_,_).
%% with &rule
accept(P) :- &rule(line(I)), line(I,1,_,_), match(I,P), not drop(P).
drop(P)   :- &rule(line(I)), line(I,0,_,_), match(I,P), not accept(P).
&prefer(line(I),line(I+10)) :- line(I,_,_,_), line(I+10,_,_,_).
