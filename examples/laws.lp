% Two laws conflict, and so do the two principles that could decide between them.
law(city_code, 2021, local). law(traffic_act, 1998, national).
above(national, local).

 may_park :- &rule(city_code),   not -may_park.
-may_park :- &rule(traffic_act), not  may_park.

% Lex posterior: the newer law wins. Lex superior: the law of the higher authority wins.
wins(A,B) :- &rule(posterior), law(A,Y,_), law(B,Z,_), Y > Z,      not wins(B,A).
wins(A,B) :- &rule(superior),  law(A,_,L), law(B,_,M), above(L,M), not wins(B,A).

&prefer(A,B) :- wins(A,B).
&prefer(superior, posterior).

#show may_park/0. #show -may_park/0. #show wins/2.
