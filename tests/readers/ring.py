"""One grid in several formats: a ring of three with x = 0.1, 0.2 and 0.25, the last a transformer that shifts by 2°."""

from math import radians

import pytest

# Bus 2 feeds in 40 − 30 MW. Bus 3 takes 85 MW, and 5 MW in a shunt.
_THROUGH_2_3 = (0.25 * 90 + 0.1 * 10 + 100 * radians(2)) / 0.55
FLOWS = pytest.approx([_THROUGH_2_3 - 10, _THROUGH_2_3, 90 - _THROUGH_2_3])

CDF = """\
 01/01/26 INVENTED             100.0  2026 W Ring
BUS DATA FOLLOWS                             3 ITEMS
   1 Köln 1   230  1  1  3 1.000    0.0      0.0      0.0     80.0     0.0   230.0  1.000     0.0     0.0   0.0    0.0        0
   2 Bus 2    230  1  1  2 1.000  -1.00     30.0      0.0     40.0     0.0   230.0  1.000     0.0     0.0   0.0    0.0        0
   3 Bus 3    115  1  1  0 1.000  -2.00     85.0      9.0      0.0     0.0   115.0  0.0       0.0     0.0   0.05   0.19       0
-999
BRANCH DATA FOLLOWS                          3 ITEMS
   1    2  1  1 1 0  0.01000   0.10000     0.0200   250     0     0    0 0  0.0       0.0 0.0    0.0     0.0    0.0   0.0
   2    3  1  1 1 0  0.01000   0.20000     0.0200     0     0     0    0 0  0.0       0.0 0.0    0.0     0.0    0.0   0.0
   1    3  1  1 1 4  0.01000   0.20000     0.0       90     0     0    0 0  1.250     2.0 0.0    0.0     0.0    0.0   0.0
-999
END OF DATA
"""  # noqa: E501

# The transformer: 0.4 on 200 MVA, with a primary at 1.15 + 1.1 − 1 and a secondary at 0.8 × 143.75 / 115.
PSLF = """\
title
bus data of a ring
!
solution parameters
sbase 100.0    system mva base
!
bus data  [3]   ty vsched volt angle
  1 "Köln 1 " 230.0 : 0 1.0 1.0 0.0 1 1 1.1 0.9 400101 391231 0 0 1 0 50.9 6.9
  2 "Bus: 2 " 230.0 : 2 1.0 1.0 -1.0 1 1 1.1 0.9 400101 391231 0 0 1 0 0.0 0.0
  3 "Bus 3  " 115.0 : 1 1.0 1.0 -2.0 1 1 1.1 0.9 400101 391231 0 0 1 0 0.0 0.0
branch data  [4]
  1 "Köln 1 " 230.0 2 "Bus: 2 " 230.0 "1 " 1 "" : 1 0.01 0.1 0.02 250 0 0 0 0 1 /
    1 1 0 0 1
# A line with a series capacitor, and one that is open.
  2 "Bus: 2 " 230.0 3 "Bus 3  " 115.0 "1 " 1 "" : 1 0.01 0.25 0.02 0
  2 "Bus: 2 " 230.0 3 "Bus 3  " 115.0 "1 " 2 "" : 1 0.00 -0.05 0.00 0
  2 "Bus: 2 " 230.0 3 "Bus 3  " 115.0 "2 " 1 "" : 0 0.01 0.3 0.02 0
transformer data  [1]
  1 "Köln 1 " 230.0 3 "Bus 3  " 115.0 "1 " "" : 1 1 0 "" 0 0 0 "" 0 0 "" 0 1 1 200 0.01 0.4 0 0 0 0 /
    230 143.75 0 2.0 0 0 90 0 0 0 0 1.5 0.5 1.5 0.5 0.00625 1.15 1.1 0.8 1.0
generator data  [3]
  1 "Köln 1 " 230.0 "1 " "" : 1 0 "" 0 1 1 1 1 80 300 0
  2 "Bus: 2 " 230.0 "1 " "" : 1 0 "" 0 1 1 1 1 40 300 0
  2 "Bus: 2 " 230.0 "2 " "" : 0 0 "" 0 1 1 1 1 70 300 0
load data  [2]
  2 "Bus: 2 " 230.0 "1 " "" : 1 30 0 0 0 0 0
  3 "Bus 3  " 115.0 "1 " "" : 1 70 9 10 0 5 0
shunt data  [1]
  3 "Bus 3  " 115.0 "b " 0 "" 0 "" 0 "" : 1 1 1 0.05 0.19
dc converter data  [0]
end
"""

AUX = """\
// The names of Simulator 19 and before
DATA (Substation, [SubNum,Latitude,Longitude])
{
7 50.9 6.9
}
DATA (Bus, [BusNum,BusName,BusNomVolt,BusSlack,BusG:1,
   SubNum])
{
1 "Köln 1" 230 "YES" 0 7
2 "a // {b}" 230 "NO " 0 ""
   <SUBDATA Memo>
   } 9 "free text
   </SUBDATA>
3 "Bus 3" 115 "NO " 5
  ""
}
DATA (Gen, [BusNum,GenID,GenStatus,GenMWSetPoint])
{
1 "1" "Closed" 80
2 "1" "Closed" 40 // a comment
2 "2" "Open" 70
}
DATA (GEN, [BusNum,GenID,GenMWMax])
{
1 "1" 300
}
DATA (Load, [BusNum,LoadID,LoadStatus,LoadSMW,LoadIMW,LoadZMW])
{
2 "1" "Closed" 30 0 0
3 "1" "Closed" 70 10 5
}
DATA (Branch, [BusNum,BusNum:1,LineCircuit,LineStatus,LineX,LineAMVA])
{
1 2 " 1" "Closed" 0.1 250
2 3 " 1" "Closed" 0.2 0
2 3 " 2" "Open" 0.3 0
}
DATA (Branch, [BusNum,BusNum:1,LineCircuit,LineX:1,XFMVABase,XFNominalKV,XFNominalKV:1,
   LineTap:1,XFFixedTap,XFFixedTap:1,LinePhase,LineAMVA])
{
1 3 " 1" 0.4 200 230 143.75 1.15 1.1 0.8 2 90
}
"""

CONCISE_AUX = """\
Bus (Number,Name,NomkV,Slack,NomG)
{
1 "Köln 1" 230 "YES" 0
2 "Bus 2" 230 "NO" 0
3 "Bus 3" 115 "NO" 0
}
Gen (BusNum,ID,Status,MWSetPoint)
{
1 "1" "Closed" 80
}
Load (BusNum,ID,Status,SMW,DistStatus,DistMWInput)
{
2 "1" "Closed" 30 "Closed" 40
3 "1" "Closed" 85 "Open" 40
}
Shunt (BusNum,ID,Status,MWNom)
{
3 "1" "Closed" 5
}
Branch (BusNumFrom,BusNumTo,Circuit,Status,X,Tap,Phase,LimitMVAA)
{
1 2 "1" "Closed" 0.1 1 0 250
2 3 "1" "Closed" 0.2 1 0 0
1 3 "1" "Closed" 0.2 1.25 2 90
}
"""

POWERMODELS = f"""{{
"per_unit": true, "baseMVA": 100,
"bus": {{
  "3": {{"bus_i": 3, "bus_type": 1}},
  "1": {{"bus_i": 1, "bus_type": 3, "name": "Köln 1"}},
  "2": {{"bus_i": 2, "bus_type": 2}}
}},
"gen": {{"1": {{"gen_bus": 1, "pg": 0.8}}, "2": {{"gen_bus": 2, "pg": 0.4}},
  "3": {{"gen_bus": 2, "pg": 0.7, "gen_status": 0}}}},
"load": {{"1": {{"load_bus": 2, "pd": 0.3}}, "2": {{"load_bus": 3, "pd": 0.85}}}},
"shunt": {{"1": {{"shunt_bus": 3, "gs": 0.05}}}},
"dcline": {{}},
"branch": {{
  "10": {{"f_bus": 1, "t_bus": 3, "br_x": 0.2, "tap": 1.25, "shift": {radians(2)}, "rate_a": 0.9}},
  "1": {{"f_bus": 1, "t_bus": 2, "br_x": 0.1, "rate_a": 2.5}},
  "2": {{"f_bus": 2, "t_bus": 3, "br_x": 0.3, "br_status": 0}},
  "4": {{"f_bus": 2, "t_bus": 3, "br_x": 0.2}}
}}
}}
"""
