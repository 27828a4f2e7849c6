% The D, W and B semantics, stated as a program over a normal program given as facts
%
% Input:  rule(R), head(R,A) (none for a constraint), pos(R,A), neg(R,A), named(R,N), prefer(N,M)
% Output: holds(A), in one answer for each preferred answer set
% -c semantics=d|w|b|none (Konczak's thesis, Definitions 2.4.1 to 2.4.3)

#const semantics = d.
#defined rule/1. #defined head/2. #defined pos/2. #defined neg/2. #defined named/2. #defined prefer/2.
#show holds/1. #show error/1.

% holds/1 is an answer set.
applied(R) :- valid, rule(R), holds(A) : pos(R,A); not holds(A) : neg(R,A).
holds(A) :- applied(R), head(R,A).
:- applied(R), not head(R,_).
:- holds(A), holds(-A), A >= ().  % Integers sort below () and have no classical negation.

% It is preferred if all rules can be placed in a sequence. Nothing holds by circular
% support, so whatever placed(R) depends on comes before R.
:- valid, semantics != none, rule(R), not placed(R).
placed(R) :- maximal(R), settled(R).
derived(A) :- placed(R), applied(R), head(R,A).

% Every rule comes after all rules of higher priority.
higher(N,M) :- prefer(N,M).
higher(N,L) :- higher(N,M), prefer(M,L).
maximal(R) :- rule(R), placed(S) : named(R,M), higher(N,M), named(S,N).

% D: an applied rule has its positive body derived. Any other rule has a false atom in its
% positive body, or a derived one in its negative body.
settled(R) :- applied(R), derived(A) : pos(R,A).
settled(R) :- pos(R,A), not holds(A).
settled(R) :- neg(R,A), derived(A).

% W: or its head is derived.
settled(R) :- semantics = w, head(R,A), derived(A).

% B: or its head is true, as that of every applied rule is.
settled(R) :- semantics = b, head(R,A), holds(A).

% Facts that describe no normal program with priorities.
valid :- not error(_).
error(bad_semantics(semantics)) :- #count { 1 : semantics = (d; w; b; none) } = 0.
error(cycle(N)) :- semantics != none, higher(N,N).
error(two_heads(R)) :- head(R,A), head(R,B), A < B.
error(two_names(R)) :- named(R,N), named(R,M), N < M.
error(unknown_rule(R)) :- part(R), not rule(R).
part(R) :- head(R,_).
part(R) :- pos(R,_).
part(R) :- neg(R,_).
part(R) :- named(R,_).
