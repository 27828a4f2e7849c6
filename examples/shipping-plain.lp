large(O) :- total(O, T), T >= 5000.
heavy(O) :- kilos(O, K), K > 20.
fee(O, 500) :- order(O), not member(O), not large(O), not heavy(O), not to(O, abroad), not voucher(O).
fee(O, 200) :- member(O), not large(O), not heavy(O), not to(O, abroad), not voucher(O).
fee(O, 0) :- large(O), not heavy(O), not to(O, abroad).
fee(O, 100 * K) :- heavy(O), kilos(O, K), not to(O, abroad), not voucher(O).
fee(O, 1500 + 100 * K) :- to(O, abroad), kilos(O, K), not voucher(O).
fee(O, 0) :- voucher(O).
