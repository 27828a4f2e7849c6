name(birds; penguins).
flies   :- name(birds),    not walks.
walks   :- name(penguins), not flies.
preferred(penguins, birds).
