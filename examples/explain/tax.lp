income(ann,8000). income(bob,50000).
{ resident(bob) }. resident(ann).

liable(P)  :- resident(P).
tax(P,I/5) :- &default(art5), liable(P), income(P,I).
tax(P,0)   :- &default(art6), income(P,I), I <= 10000.
&unique { tax/2 }.
&prefer(art6, art5).

#show tax/2.
