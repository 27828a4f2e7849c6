sail   :- &rule(plan),    not storm.
storm  :- &rule(weather).
&prefer(plan, weather).
