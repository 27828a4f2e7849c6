calm  :- &rule(default).
alarm :- &rule(smoke), smoke, not calm.
