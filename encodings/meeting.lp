% The dates on which enough members of every group can meet, or why there is none
%
% Input:  date(D), member(P,G), unavailable(P,D), required(K) members of each group
% Output: one answer, with every meeting(D) or else the diagnosis:
%         no_date, small_group(G), absent(G,D), missing(P,G,D)
% (Konczak's thesis, 6.3.1 and 6.3.2)

#defined date/1. #defined member/2. #defined unavailable/2. #defined required/1.
#show meeting/1. #show no_date/0. #show small_group/1. #show absent/2. #show missing/3. #show error/1.

_meet_error(missing_required) :- not required(_).
_meet_error(conflicting_required(K,L)) :- required(K), required(L), K < L.
% clingo sorts every other term below zero or above the largest integer.
_meet_error(bad_required(K)) :- required(K), not 0 <= K <= 2147483647.
_meet_error(unknown_person(P)) :- unavailable(P,_), not member(P,_).
% With no date at all, no_date names the fault better.
_meet_error(unknown_date(D)) :- unavailable(_,D), not date(D), not not date(_).
error(E) :- _meet_error(E).

_meet_ok :- not _meet_error(_).
_meet_quorum(G,K) :- _meet_ok, member(_,G), required(K).
_meet_short(G,D) :- _meet_quorum(G,K), date(D), #count { P : member(P,G), not unavailable(P,D) } < K.

meeting(D) :- _meet_ok, date(D), not _meet_short(_,D).

no_date :- _meet_ok, not date(_).
small_group(G) :- _meet_quorum(G,K), #count { P : member(P,G) } < K.
absent(G,D) :- _meet_short(G,D), not meeting(_).
missing(P,G,D) :- absent(G,D), member(P,G), unavailable(P,D).
