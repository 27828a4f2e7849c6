tea    :- &rule(habit), not coffee.
coffee :- &rule(tired), not tea.
&prefer(tired, habit).
{ milk }.
#minimize { 1: milk }.
