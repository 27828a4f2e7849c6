&input(employee, key).
&input(years, int(0,60)).
&input((intern; carer), bool).
&output(leave, bool).
&output(days, int, optional).
