p :- #sum { 1,p : p; 1,q : q } != 1.
p :- q.
q :- p.
