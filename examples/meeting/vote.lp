% Whoever can attend some meeting votes on the meetings; wish(P,A,B) puts date A above B.
candidate(D) :- meeting(D), not bad_wish(_).
voter(P) :- member(P,_), meeting(D), not unavailable(P,D).

% Close the wishes first: a date that drops out may be what links two others.
wish(P,A,C) :- wish(P,A,B), wish(P,B,C).
prefers(P,A,B) :- wish(P,A,B), voter(P), candidate(A), candidate(B).

bad_wish(cycle(P,D)) :- wish(P,D,D).
bad_wish(unknown_person(P)) :- wish(P,_,_), not member(P,_).
bad_wish(unknown_date(D)) :- wish(_,A,B), D = (A; B), not date(D).
error(E) :- bad_wish(E).
