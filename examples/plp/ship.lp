% Gordon's ship: two laws disagree, and so do the two principles that rank laws.
possession.  ship.  neg finstatement.
newer(ucc,sma).  state_law(ucc).  federal_law(sma).

    perfected :- name(ucc), possession, not neg perfected.
neg perfected :- name(sma), ship, neg finstatement, not perfected.

(Y < X) :- name(lex_posterior(X,Y)), newer(X,Y), not neg (Y < X).
(X < Y) :- name(lex_superior(X,Y)), state_law(X), federal_law(Y), not neg (X < Y).

lex_posterior(X,Y) < lex_superior(X,Y).
