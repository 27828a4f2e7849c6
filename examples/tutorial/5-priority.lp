enacted(seniority, 2012). enacted(care_act, 2024).
&prefer(New, Old) :- enacted(New, Y), enacted(Old, Z), Y > Z.
