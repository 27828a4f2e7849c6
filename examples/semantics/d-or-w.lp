alarm :- &rule(sensor), smoke.
smoke :- &rule(report).
alarm :- &rule(drill).
&prefer(sensor, report).
