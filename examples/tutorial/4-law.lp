leave(E)    :- &default(care_act), carer(E).
days(E, 30) :- &default(care_act), carer(E).
&prefer(care_act, interns).
&prefer(care_act, basic).
