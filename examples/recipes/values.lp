income(ann, 40000). income(bob, 9000). income(cyd, 60000). children(cyd, 7).

tax(P, I / 5) :- &default(rate),   income(P, I).
tax(P, 0)     :- &default(poor),   income(P, I), I <= 10000.
tax(P, 0)     :- &default(family), children(P, N), N >= 7.
&unique { tax/2 }.
&prefer((poor; family), rate).

#show tax/2.
