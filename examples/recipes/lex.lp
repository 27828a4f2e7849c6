law(city_code, 2021, 1). law(traffic_act, 1998, 2).

 may_park :- &default(city_code).
-may_park :- &default(traffic_act).

&prefer(A, B) :- &default(posterior), law(A, Y, _), law(B, Z, _), Y > Z.
&prefer(A, B) :- &default(superior),  law(A, _, L), law(B, _, M), L > M.
&prefer(superior, posterior).

#show may_park/0. #show -may_park/0.
