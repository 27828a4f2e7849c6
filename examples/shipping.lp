&input(order, key).
&input(total, decimal(2)).
&input(kilos, int(0,1000)).
&input(to, one_of(home,abroad)).
&input((member; voucher), bool).
&output(fee, decimal(2)).

fee(O, 500) :- &default(art(1)), order(O).
fee(O, 200) :- &default(art(2)), member(O).
fee(O, 0) :- &default(art(3)), total(O, T), T >= 5000.
fee(O, 100 * K) :- &default(art(4)), kilos(O, K), K > 20.
fee(O, 1500 + 100 * K) :- &default(art(5)), kilos(O, K), to(O, abroad).
fee(O, 0) :- &default(art(6)), voucher(O).
&unique { fee/2 }.
&rank(art(N), N) :- N = 1..6.
