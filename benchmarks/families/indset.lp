% After Konczak's thesis, 4.3: independent sets of a circle. One preferred answer set.
% Facts: v, between
v(1..n). between(I,I\n+1,(I+n-2)\n+1) :- v(I).
in(I) :- &rule(r(I)), between(I,J,K), not in(J), not in(K).
&prefer(r(I),r(J)) :- between(I,J,_), I\2 = 0.
&prefer(r(I),r(K)) :- between(I,_,K), I\2 = 0.
#show in/1.
