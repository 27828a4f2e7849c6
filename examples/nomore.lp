name(habit; tired).
tea    :- name(habit), not coffee.
coffee :- name(tired), not tea.
preferred(tired, habit).
