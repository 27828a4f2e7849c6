% The weakly preferred answer sets: those that come closest to respecting the priorities
%
% Input:  the output of `clingo-pref translate --facts`, as for meta.lp
% Output: holds(A). The optimal models are the weakly preferred answer sets, and the cost is their degree.
%         --opt-mode=optN --project lists each of them once.
% -c semantics=b|d|w
%
% The degree of an answer set is the fewest pairs of rules on which two total orders differ: a `ranking`
% that extends the priorities, and a `sequence` in which the semantics can place the rules.

#const semantics = b.
#defined rule/1. #defined head/2. #defined pos/2. #defined neg/2. #defined named/2. #defined prefer/2.
#show holds/1. #show error/1.

% holds/1 is an answer set.
applied(R) :- valid, rule(R), holds(A) : pos(R,A); not holds(A) : neg(R,A).
holds(A) :- applied(R), head(R,A).
:- applied(R), not head(R,_).
:- holds(A), holds(-A), A >= ().  % Integers sort below () and have no classical negation.

higher(N,M) :- prefer(N,M).
higher(N,L) :- higher(N,M), prefer(M,L).
outranks(R,S) :- named(R,N), higher(N,M), named(S,M).
ranked(R; S) :- outranks(R,S).

% Some rules with no priority cost nothing, and need no place: those that follow from facts can open
% both orders, and constraints can close them.
opens(R) :- rule(R), not ranked(R), not neg(R,_), given(A) : pos(R,A).
given(A) :- opens(R), head(R,A).
ordered(R) :- valid, ranked(R).
ordered(R) :- valid, head(R,_), not opens(R).

% Guess the two total orders, and count the pairs on which they differ.
{ before((ranking; sequence),R,S) } :- ordered(R), ordered(S), R < S.
before(O,S,R) :- O = (ranking; sequence), ordered(R), ordered(S), R < S, not before(O,R,S).
:- before(O,R,S), before(O,S,T), before(O,T,R), R < S, R < T.
:~ before(ranking,R,S), before(sequence,S,R). [1,R,S]
:~ valid. [0]  % A program of one rule has a degree too.

:- valid, outranks(R,S), not before(ranking,R,S).

% The sequence meets the conditions of meta.lp, but for the one on priorities.
:- ordered(R), not settled(R).
derived(A,R) :- ordered(R), given(A).
derived(A,R) :- before(sequence,S,R), applied(S), head(S,A).
settled(R) :- applied(R), derived(A,R) : pos(R,A).
settled(R) :- pos(R,A), not holds(A).
settled(R) :- neg(R,A), derived(A,R).
settled(R) :- semantics = w, head(R,A), derived(A,R).
settled(R) :- semantics = b, head(R,A), holds(A).

% Facts that describe no normal program with priorities.
valid :- not error(_).
error(bad_semantics(semantics)) :- #count { 1 : semantics = (d; w; b) } = 0.
error(cycle(N)) :- higher(N,N).
error(two_heads(R)) :- head(R,A), head(R,B), A < B.
error(two_names(R)) :- named(R,N), named(R,M), N < M.
error(unknown_rule(R)) :- part(R), not rule(R).
part(R) :- head(R,_).
part(R) :- pos(R,_).
part(R) :- neg(R,_).
part(R) :- named(R,_).
