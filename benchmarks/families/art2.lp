% After Konczak's thesis, 4.3. One preferred answer set if n is even.
% Facts: v
v(1..n).
a(I) :- &rule(r(I)), v(I), not a(I-1), not a(I+1).
&prefer(r(I+1),r(I)) :- v(I), v(I+1), I\2 = 1.
#show a/1.
