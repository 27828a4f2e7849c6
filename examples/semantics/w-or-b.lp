alarm :- &rule(sensor), smoke.
smoke :- &rule(report).
&prefer(sensor, report).
