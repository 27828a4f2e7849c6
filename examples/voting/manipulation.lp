candidate(a; b; c).

% Five sincere ballots.
voter(1..5).
prefers(1..3,a,b). prefers(1..3,b,c).
prefers(4..5,b,a). prefers(4..5,a,c).

% The coalition's ballots are open. It wants b to be the only Borda winner.
#const size = 1.
voter(ally(1..size)).
:- winner(borda,C), C != b.

#show ballot(V,A,B,C) : voter(V), V = ally(_), _vote_above(V,A,B), _vote_above(V,B,C).
