\ Which shifts put two people on at noon, and one at all other times?
Minimize
 cost: 7 early + 6 middle + 8 late + 5 night + 4
Subject To
 morning: early + night >= 1
 noon: early + middle + late >= 2
 evening: late + night >= 1
Binary
 early middle late night
End
