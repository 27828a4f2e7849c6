penguin.
bird :- penguin.
 flies :- &rule(birds),    bird,    not -flies.
-flies :- &rule(penguins), penguin, not  flies.
&prefer(penguins, birds).
