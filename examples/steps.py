"""Multi-shot solving: a law is passed, and then an emergency suspends its priority."""

import clingo

import clingo_pref

control = clingo_pref.attach(clingo.Control(["0"]), semantics="D")
control.add("""
    #external emergency.
    open :- &rule(old_law), not closed.
    #defined closed/0. #show open/0.
""")
control.ground([("base", [])])
control.solve(on_model=lambda model: print("at first:", model))

control.add(
    "reform",
    [],
    """
    sunday_rest :- &rule(new_law), not sunday_trade.
    sunday_trade :- &rule(custom), open, not sunday_rest.
    &prefer(old_law, new_law).
    &prefer(new_law, custom) :- not emergency.
    &prefer(custom, new_law) :- emergency.
    #show sunday_rest/0. #show sunday_trade/0.
    """,
)
control.ground([("reform", [])])
control.solve(on_model=lambda model: print("after the reform:", model))

control.assign_external(clingo.Function("emergency"), True)
control.solve(on_model=lambda model: print("in an emergency:", model))
