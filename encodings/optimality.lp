% The constraint rankings of Optimality Theory that explain the observed winners
%
% Input:  candidate(X), constraint(C), violations(X,C,N) (0 if not given), observed(X),
%         and outranks(C,D) where it is known
% Output: outranks(C,D), in one answer for each ranking under which exactly the observed win
% -c ties=1 admits equal ranks (Konczak's thesis, Definitions 6.4.1 and 6.4.2).

#const ties = 0.
#defined candidate/1. #defined constraint/1. #defined violations/3. #defined observed/1.
#show error/1.
#show outranks(C,D) : outranks(C,D), _ot_ok.

_ot_error(bad_ties(ties)) :- ties != 0, ties != 1.
_ot_error(nothing_observed) :- candidate(_), not observed(_).
_ot_error(unknown_candidate(X)) :- observed(X), not candidate(X).
_ot_error(unknown_candidate(X)) :- violations(X,_,_), not candidate(X).
_ot_error(unknown_constraint(C)) :- violations(_,C,_), not constraint(C).
_ot_error(unknown_constraint(C)) :- outranks(C,_), not constraint(C).
_ot_error(unknown_constraint(C)) :- outranks(_,C), not constraint(C).
_ot_error(conflicting_violations(X,C)) :- violations(X,C,M), violations(X,C,N), M < N.
% clingo sorts every other term below zero or above the largest integer.
_ot_error(bad_violations(X,C,N)) :- violations(X,C,N), not 0 <= N <= 2147483647.
_ot_error(cycle(C)) :- outranks(C,C).
error(E) :- _ot_error(E).
_ot_ok :- not _ot_error(_).

% A guess needs _ot_ok, so it cannot be what causes an error.
{ outranks(C,D) } :- _ot_ok, constraint(C), constraint(D), C != D.
outranks(C,E) :- outranks(C,D), outranks(D,E).
:- _ot_ok, ties = 0, constraint(C), constraint(D), C < D, not outranks(C,D), not outranks(D,C).
% Constraints of equal rank stand alike to all others.
:- _ot_ok, ties = 1, outranks(C,E), constraint(D), not outranks(C,D), not outranks(D,E).

_ot_marks(X,C,N) :- violations(X,C,N).
_ot_marks(X,C,0) :- candidate(X), constraint(C), not violations(X,C,_).
_ot_favors(C,X,Y) :- _ot_marks(X,C,M), _ot_marks(Y,C,N), M < N.

% X beats Y on a constraint that outranks every constraint that favors Y.
_ot_beaten(Y) :- _ot_favors(C,X,Y), outranks(C,D) : _ot_favors(D,Y,X).

:- _ot_ok, observed(X), _ot_beaten(X).
:- _ot_ok, candidate(X), not observed(X), not _ot_beaten(X).
