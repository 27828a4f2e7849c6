% After Konczak's thesis, 4.3: two-colorings of a ladder. One preferred answer set.
% Facts: v
v(1..2*n). edge(I,I+1) :- v(I), v(I+1), I != n. edge(I,2*n-I+1) :- I = 1..n.
color(V,red) :- &rule(r(V,red)), v(V), not color(V,green).
color(V,green) :- &rule(r(V,green)), v(V), not color(V,red).
:- edge(U,V), color(U,C), color(V,C).
&prefer(r(V,red),r(V,green)) :- v(V), V\2 = 1.
#show color/2.
