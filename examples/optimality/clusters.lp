% The orders of wird (1), muessen (2) and singen (3); Konczak's thesis, Figure 6.3.
%       order  h_vcomp  comp_h  h_comp
tableau(321,   3,       0,      2).
tableau(231,   2,       1,      1).
tableau(123,   0,       2,      0).
tableau(132,   1,       1,      1).
tableau(312,   2,       1,      2).
tableau(213,   1,       2,      1).

candidate(X) :- tableau(X,_,_,_).
constraint(h_vcomp; comp_h; h_comp).
violations(X,h_vcomp,A; X,comp_h,B; X,h_comp,C) :- tableau(X,A,B,C).

% Objects precede their verbs in all German dialects.
outranks(comp_h, h_comp).

#const heard = 321.
observed(heard).
