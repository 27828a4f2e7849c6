% A tree of n folders. Each inherits its parent's mode unless it sets its own. One answer.
folder(1..n). parent(F,F/2) :- folder(F), F > 1. sets(F,F\5) :- folder(F), F\7 = 1.
#show mode/2.
%% with defaults
mode(F,M) :- &default(own), sets(F,M).
mode(F,M) :- &default(inherited), parent(F,P), mode(P,M).
&unique { mode/2 }.
&prefer(own,inherited).
%% by hand
mode(F,M) :- sets(F,M).
mode(F,M) :- parent(F,P), mode(P,M), not sets(F,_).
