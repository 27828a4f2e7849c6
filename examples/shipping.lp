fee(O, 5)      :- &default(standard), total(O, _).
fee(O, 0)      :- &default(large),    total(O, T), T >= 50.
fee(O, K)      :- &default(heavy),    kilos(O, K), K > 20.
fee(O, 15 + K) :- &default(abroad),   kilos(O, K), to(O, C), C != home.
fee(O, 0)      :- &default(voucher),  voucher(O).
&unique { fee/2 }.
&prefer(voucher, abroad). &prefer(abroad, heavy). &prefer(heavy, large). &prefer(large, standard).
