% Konczak's thesis, Example 41.
wish(P, d1, D) :- member(P,g1), date(D), D != d1.
wish(P, (d2; d3), d1; P, d1, (d5; d6); P, (d5; d6), d4) :- member(P,g2).
wish(P, d1, (d2; d3); P, (d2; d3), (d4; d5; d6)) :- member(P,g3).
