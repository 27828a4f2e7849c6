fee(O, 5) :- &default(art(1)), total(O, _).
fee(O, 2) :- &default(art(2)), member(O).
fee(O, 0) :- &default(art(3)), total(O, T), T >= 50.
fee(O, K) :- &default(art(4)), kilos(O, K), K > 20.
fee(O, 15 + K) :- &default(art(5)), kilos(O, K), to(O, C), C != home.
fee(O, 0) :- &default(art(6)), voucher(O).
&unique { fee/2 }.
&rank(art(N), N) :- N = 1..6.
