% Defeasible inheritance down a tree of n classes: what a class says beats what it inherits. One preferred answer set.
% Facts: parent, says, value
parent(I,I/3) :- I = 1..n. value(yes;no).
says(0,yes). says(I,yes) :- I = 1..n, I\7 = 3. says(I,no) :- I = 1..n, I\7 = 5.
has(I,V) :- &rule(own(I)), says(I,V), not other(I,V).
has(I,V) :- &rule(inherited(I,V)), parent(I,J), value(V), has(J,V), not other(I,V).
other(I,yes) :- has(I,no). other(I,no) :- has(I,yes).
&prefer(own(I),inherited(I,(yes;no))) :- says(I,_), I > 0.
#show has/2.
