% examples/equivalence/chain.lp
rain :- &rule(rain).
wet  :- &rule(wet), rain.
&prefer(rain,wet).
