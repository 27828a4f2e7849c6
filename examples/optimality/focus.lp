% St. Gallen German, where the stressed verb wants to be leftmost; Konczak's thesis, Table 6.3.
%       order  h_vcomp  comp_h
tableau(321,   3,       0).
tableau(231,   2,       1).
tableau(123,   0,       2).
tableau(132,   1,       1).
tableau(312,   2,       1).
tableau(213,   1,       2).

candidate(X) :- tableau(X,_,_).
constraint(h_vcomp; comp_h; focus).
violations(X,h_vcomp,A; X,comp_h,B) :- tableau(X,A,B).
violations(X,focus,1) :- candidate(X), X / 100 != stress.
outranks(h_vcomp, comp_h).

#const stress = 3.
#const heard = 312.
observed(heard).
