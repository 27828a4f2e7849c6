% The models of a causal theory, definite or not
%
% Input:  caused(F,G): F is caused if G holds. F and G are built from atoms, true, false,
%         neg/1, and/2, or/2, implies/2 and iff/2.
% Output: holds(A) for the true atoms, in one answer for each model (Ferraris's thesis, 9.2)
%
% An interpretation is a model if it satisfies what it causes, and no other interpretation does.

#defined caused/2.
#show holds/1. #show error/1.

% _ca_gate(F,G,U,H,V): F has the parts G and H, and is decided once G has the value U or H has V.
_ca_gate(and(G,H),G,0,H,0) :- _ca_sub(and(G,H)).
_ca_gate(or(G,H),G,1,H,1) :- _ca_sub(or(G,H)).
_ca_gate(implies(G,H),G,0,H,1) :- _ca_sub(implies(G,H)).
_ca_gate(iff(G,H),implies(G,H),0,implies(H,G),0) :- _ca_sub(iff(G,H)).
_ca_sub(F; G) :- caused(F,G).
_ca_sub(G; H) :- _ca_gate(_,G,_,H,_).
_ca_sub(F) :- _ca_sub(neg(F)).
_ca_atom(A) :- _ca_sub(A), not _ca_gate(A,_,_,_,_), not _ca_compound(A).
_ca_compound(neg(F)) :- _ca_sub(neg(F)).
_ca_compound(true; false).

% A misused connective would otherwise pass for an atom, and so would -p written for neg(p).
_ca_error(malformed(F)) :- _ca_sub(F), F = neg(_,_; _,_,_).
_ca_error(malformed(F)) :- _ca_sub(F), F = and(_; _,_,_; _,_,_,_; _,_,_,_,_; _,_,_,_,_,_).
_ca_error(malformed(F)) :- _ca_sub(F), F = or(_; _,_,_; _,_,_,_; _,_,_,_,_; _,_,_,_,_,_).
_ca_error(malformed(F)) :- _ca_sub(F), F = implies(_; _,_,_; _,_,_,_; _,_,_,_,_; _,_,_,_,_,_).
_ca_error(malformed(F)) :- _ca_sub(F), F = iff(_; _,_,_; _,_,_,_; _,_,_,_,_; _,_,_,_,_,_).
_ca_error(malformed(-F)) :- _ca_sub(-F), () <= F < -F.
error(E) :- _ca_error(E).
_ca_ok :- not _ca_error(_).

% Guess an interpretation that satisfies what it causes.
{ holds(A) } :- _ca_ok, _ca_atom(A).
_ca_value(true,1; false,0).
_ca_value(A,1) :- _ca_atom(A), holds(A).
_ca_value(A,0) :- _ca_atom(A), not holds(A).
_ca_value(neg(F),1-U) :- _ca_sub(neg(F)), _ca_value(F,U).
_ca_value(F,V) :- _ca_gate(F,G,U,_,V), _ca_value(G,U).
_ca_value(F,V) :- _ca_gate(F,_,_,H,V), _ca_value(H,V).
_ca_value(F,1-V) :- _ca_gate(F,G,U,H,V), _ca_value(G,1-U), _ca_value(H,1-V).
:- _ca_ok, caused(F,G), _ca_value(G,1), _ca_value(F,0).

% _ca_same(F): a second interpretation gives F the same value. The rules say that it too
% satisfies what is caused. Answer sets are minimal, so all atoms are the same only if it
% has no way to differ.
_ca_same(F) :- caused(F,G), _ca_value(G,1).
:- _ca_ok, _ca_atom(A), not _ca_same(A).

_ca_inner(G; H) :- _ca_head(F), _ca_gate(F,G,_,H,_).
_ca_inner(F) :- _ca_inner(neg(F)).
_ca_head(F) :- _ca_ok, caused(F,_).
_ca_head(F) :- _ca_head(neg(F)).
_ca_head(F) :- _ca_inner(F).

% F stays the same if and only if: both parts do, when neither decides it; either does, when
% both decide it; the deciding part does if the other does, when one decides it.
_ca_both(F,G,H) :- _ca_head(F), _ca_gate(F,G,U,H,V), _ca_value(G,1-U), _ca_value(H,1-V).
_ca_either(F,G,H) :- _ca_head(F), _ca_gate(F,G,U,H,V), _ca_value(G,U), _ca_value(H,V).
_ca_if(F,G,H) :- _ca_head(F), _ca_gate(F,G,U,H,V), _ca_value(G,1-U), _ca_value(H,V).
_ca_if(F,H,G) :- _ca_head(F), _ca_gate(F,G,U,H,V), _ca_value(G,U), _ca_value(H,1-V).

% From the whole to the parts.
_ca_same(F) :- _ca_same(neg(F)).
_ca_same(G; H) :- _ca_both(F,G,H), _ca_same(F).
_ca_or(G,H) :- _ca_either(F,G,H), _ca_same(F).
_ca_same(H) :- _ca_if(F,G,H), _ca_same(F), _ca_same(G).

% From the parts to the whole. The disjunction matters only if another formula reads F.
_ca_same(true; false).
_ca_same(neg(F)) :- _ca_head(neg(F)), _ca_same(F).
_ca_same(F) :- _ca_both(F,G,H), _ca_same(G), _ca_same(H).
_ca_same(F) :- _ca_either(F,G,_), _ca_same(G).
_ca_same(F) :- _ca_either(F,_,H), _ca_same(H).
_ca_same(F) :- _ca_if(F,_,H), _ca_same(H).
_ca_or(F,G) :- _ca_if(F,G,_), _ca_inner(F).

% One ground rule for each pair: clingo 5.8 can repeat answers if two rules share a disjunctive head.
_ca_pair(F,G) :- _ca_or(F,G), F <= G.
_ca_pair(F,G) :- _ca_or(G,F), F < G.
_ca_same(F); _ca_same(G) :- _ca_pair(F,G).
