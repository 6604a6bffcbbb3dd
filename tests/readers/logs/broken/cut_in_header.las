~Version
VERS. 2.0 : version
WRAP. NO : wrapped
~Well
STRT.M 1500.0 : start
STOP.M 1501.0 : stop
STEP.M 0.5 : step
NULL. -999.25 : null
WELL. Example 1 : well
~Curve
DEPT.M : depth
ILD.OHMM : deep induction
