employee(someone).
{ intern(someone); carer(someone) }.
1 { years(someone, (0; 1; 10)) } 1.
