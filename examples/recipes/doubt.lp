testifies(ann, theft). testifies(bob, fraud). testifies(cyd, arson).
paid(bob; cyd). on_video(arson).

proven(C)   :- &default(witness), testifies(_, C).
doubtful(C) :- &default(bribe),   testifies(W, C), paid(W).
proven(C)   :- &default(video),   on_video(C).
:- &conflict, proven(C), doubtful(C).
&prefer(bribe, witness). &prefer(video, bribe).

#show proven/1.
