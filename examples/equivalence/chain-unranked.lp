rain :- &rule(rain).
wet  :- &rule(wet), rain.
