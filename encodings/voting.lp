% Possible and necessary Borda, plurality and Condorcet winners from partial ballots
%
% Input:  candidate(C), voter(V), prefers(V,A,B) if V puts A above B
% Output: winner(R,C), in one answer for each way to complete the ballots
% --enum-mode=brave gives the possible winners, --enum-mode=cautious the necessary ones
% (Konczak's thesis, Definitions 6.1.1 and 6.1.2).

#defined candidate/1. #defined voter/1. #defined prefers/3.
#show winner/2. #show error/1.

_vote_known(V,A,B) :- prefers(V,A,B).
_vote_known(V,A,C) :- _vote_known(V,A,B), prefers(V,B,C).

_vote_error(cycle(V,C)) :- _vote_known(V,C,C).
_vote_error(unknown_voter(V)) :- prefers(V,_,_), not voter(V).
_vote_error(unknown_candidate(C)) :- prefers(_,C,_), not candidate(C).
_vote_error(unknown_candidate(C)) :- prefers(_,_,C), not candidate(C).
error(E) :- _vote_error(E).

% After an error nobody runs, which leaves one answer with no winners.
_vote_runs(C) :- candidate(C), not _vote_error(_).
_vote_rival(A,B) :- _vote_runs(A), _vote_runs(B), A != B.

% Every atom that a sum counts is guessed and then fixed by constraints. If it were derived,
% clingo 5.8 could find two atoms of one sum equivalent, and it then miscounts now and again.

% Complete each ballot to a linear order.
_vote_may(V,A,B) :- voter(V), _vote_rival(A,B), not _vote_known(V,B,A).
{ _vote_above(V,A,B) } :- _vote_may(V,A,B).
:- _vote_may(V,A,B), not _vote_above(V,A,B), not _vote_above(V,B,A).
:- _vote_above(V,A,B), _vote_above(V,B,A), A < B.
:- _vote_above(V,A,B), _vote_above(V,B,C), _vote_above(V,C,A), A < B, A < C.

{ _vote_between(V,A,B,C) } :- _vote_may(V,A,B), _vote_may(V,B,C), _vote_may(V,A,C).
:- _vote_between(V,A,B,_), not _vote_above(V,A,B).
:- _vote_between(V,_,B,C), not _vote_above(V,B,C).
:- _vote_above(V,A,B), _vote_above(V,B,C), A != C, not _vote_between(V,A,B,C).

_vote_may_top(V,A) :- voter(V), _vote_runs(A), not _vote_known(V,_,A).
{ _vote_top(V,A) } :- _vote_may_top(V,A).
:- _vote_top(V,A), _vote_above(V,_,A).
:- _vote_may_top(V,A), not _vote_top(V,A), not _vote_above(V,_,A).

% Each sum is B's lead over A. Comparing voter by voter, not total with total, lets the
% solver see at once that B cannot catch up.
_vote_loses(borda,A) :- _vote_rival(A,B),
    #sum { 1,V : _vote_above(V,B,A);  1,V,C : _vote_between(V,B,C,A);
          -1,V : _vote_above(V,A,B); -1,V,C : _vote_between(V,A,C,B) } > 0.
_vote_loses(plurality,A) :- _vote_rival(A,B),
    #sum { 1,V : _vote_top(V,B); -1,V : _vote_top(V,A) } > 0.
_vote_loses(condorcet,A) :- _vote_rival(A,B),
    #sum { 1,V : _vote_above(V,B,A); -1,V : _vote_above(V,A,B) } >= 0.

winner(R,A) :- R = (borda; plurality; condorcet), _vote_runs(A), not _vote_loses(R,A).

% The rest removes no answer. It states what a solver is slow to find. Above all,
% a winner scores at least the average of any set of rivals, and still does when every voter
% lifts it as high as the known preferences allow.

% S is a bit mask for K rivals of A. There are exponentially many, so large fields go without.
_vote_small :- #count { A : _vote_runs(A) } <= 8.
_vote_bit(A,2**I) :- _vote_small, _vote_runs(A), I = #count { B : _vote_runs(B), B < A }, I < 8.
_vote_set(A,0,0) :- _vote_bit(A,_).
_vote_set(A,S+I,K+1) :- _vote_set(A,S,K), _vote_rival(A,B), _vote_bit(B,I), I > S.
_vote_in(B,S) :- _vote_set(_,S,_), _vote_bit(B,I), S & I != 0.
_vote_out(B,S) :- _vote_set(_,S,_), _vote_bit(B,I), S & I = 0.

% V's ballot with A lifted: first those known to be above A, then A, then the others.
_vote_tier(A,V,B,0) :- _vote_bit(A,_), _vote_known(V,B,A).
_vote_tier(A,V,A,1) :- _vote_bit(A,_), voter(V).
_vote_tier(A,V,B,2) :- _vote_bit(A,_), _vote_may(V,A,B).
_vote_raises(A,V,B,C) :- _vote_tier(A,V,B,T), _vote_tier(A,V,C,U), T < U.
_vote_raises(A,V,B,C) :- _vote_tier(A,V,B,T), _vote_tier(A,V,C,T), _vote_above(V,B,C).
{ _vote_lifted(A,V,B,C) } :- _vote_raises(A,V,B,C).
:- _vote_raises(A,V,B,C), not _vote_lifted(A,V,B,C).

% Whatever their order, the K rivals take K*(K-1)/2 points off each other on each ballot.
_vote_voters(N) :- N = #count { V : voter(V) }.
:- winner(borda,A), _vote_set(A,S,K), _vote_voters(N),
    #sum { W,V,C : _vote_lifted(A,V,A,C), _vote_set(A,S,W);
          -1,V,B,C : _vote_lifted(A,V,B,C), _vote_in(B,S), _vote_out(C,S) } < N*K*(K-1)/2.

% Each ballot has one first place.
:- voter(V), _vote_runs(_), not _vote_top(V,_).
:- _vote_top(V,A), _vote_top(V,B), A < B.

% For plurality, count the voters whose first place must go to one of the K rivals.
_vote_bound(V,S) :- voter(V), _vote_set(_,S,_), _vote_in(B,S) : _vote_may_top(V,B).
_vote_most(A,N) :- _vote_bit(A,_), N = #count { V : _vote_may_top(V,A) }.
:- winner(plurality,A), _vote_set(A,S,K), _vote_most(A,N), #count { V : _vote_bound(V,S) } > K*N.

% The same for the ballots as they are, which steers the search for a narrow win.
:- winner(plurality,A), _vote_set(A,S,_), N = #count { V : _vote_bound(V,S) },
    #sum { K,V : _vote_top(V,A), _vote_set(A,S,K);
          -1,V : _vote_top(V,B), _vote_in(B,S), not _vote_bound(V,S) } < N.
