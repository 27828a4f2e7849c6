calm  :- &rule(routine), not smoke.
smoke :- &rule(report).
&prefer(routine, report).
