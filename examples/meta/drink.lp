tea    :- &rule(habit), not coffee.
coffee :- &rule(tired), not tea.
&prefer(tired, habit).
