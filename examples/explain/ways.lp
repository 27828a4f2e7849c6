walk :- &rule(stroll), not wet, not late.
rain :- &rule(forecast), not walk.
late :- &rule(overtime), not walk.
wet  :- rain.

&prefer(stroll, forecast). &prefer(stroll, overtime).
