% Priorities inside clingo itself: pass this file first, or paste its script into a program.
% `-c pref_semantics=w` picks the semantics: d (the default), w, b or none.
#script (python)
import clingo_pref.plugin
clingo_pref.plugin.install()
#end.
