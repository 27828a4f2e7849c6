% n meetings each take the best of four rooms that no overlapping meeting holds, while hosts close rooms.
% Facts: meeting, room
meeting(1..n). room(1..4).
overlap(M,M+D) :- meeting(M), meeting(M+D), D = (1;3).
{ closed(M,R) : room(R) } 1 :- meeting(M).
in(M,R) :- &rule(take(M,R)), meeting(M), room(R), not closed(M,R), not taken(M,R).
taken(M,R) :- in(M,S), room(R), R != S.
taken(N,R) :- in(M,R), overlap(M,N).
&prefer(take(M,R),take(M,R+1)) :- meeting(M), room(R), room(R+1).
:- meeting(M), M\5 = 0, not in(M,3).
#show in/2.
