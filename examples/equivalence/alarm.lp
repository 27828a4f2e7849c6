% examples/equivalence/alarm.lp
calm  :- &rule(default).
alarm :- &rule(smoke), smoke, not calm.
&prefer(smoke,default).
