~version
vers. 2.0 : version
wrap. no : wrapped
~well
strt.m 1500.0 : start
stop.m 1501.0 : stop
step.m 0.5 : step
null. -999.25 : null
well. example 1 : well
~curve
dept.m : depth
ild.ohmm : deep induction
phit.v/v : porosity
rhob.g/cm3 : density
~ascii
1500.0 12.50 0.210 2.310
1500.5 4.00 -999.25 2.350
1501.0 2.50 0.095 2.500
