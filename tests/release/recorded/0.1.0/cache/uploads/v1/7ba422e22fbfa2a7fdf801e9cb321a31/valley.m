function mpc = valley
% Nine buses in a plane: a double circuit, a phase shifter, a line out of service and a bridge.
mpc.version = '2';
mpc.baseMVA = 100;
% bus type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
    1 3  0 0 0 0 1 1 0 230 1 1.1 0.9;
    2 1 31 0 0 0 1 1 0 230 1 1.1 0.9;
    3 1 58 0 0 0 1 1 0 230 1 1.1 0.9;
    4 1 17 0 0 0 1 1 0 230 1 1.1 0.9;
    5 1 44 0 0 0 1 1 0 230 1 1.1 0.9;
    6 2  9 0 0 0 1 1 0 230 1 1.1 0.9;
    7 1 26 0 0 0 1 1 0 230 1 1.1 0.9;
    8 1 73 0 0 0 1 1 0 230 1 1.1 0.9;
    9 1 12 0 0 0 1 1 0 230 1 1.1 0.9;
];
% bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
    1 190 0 0 0 1 100 1 260 0;
    6  80 0 0 0 1 100 1 110 0;
];
% from to r x b rateA rateB rateC ratio angle status angmin angmax
mpc.branch = [
    1 2 0 0.11 0  95 0 0 0 0 1 -360 360;
    1 4 0 0.07 0 131 0 0 0 0 1 -360 360;
    2 3 0 0.13 0  62 0 0 0 0 1 -360 360;
    2 5 0 0.17 0  53 0 0 0 0 1 -360 360;
    3 6 0 0.09 0  71 0 0 0 0 1 -360 360;
    4 5 0 0.19 0  47 0 0 0 0 1 -360 360;
    4 5 0 0.23 0  43 0 0 0 0 1 -360 360;
    5 6 0 0.14 0  59 0 0 1 2 1 -360 360;
    4 7 0 0.12 0  83 0 0 0 0 1 -360 360;
    5 8 0 0.08 0  79 0 0 0 0 1 -360 360;
    7 8 0 0.21 0  67 0 0 0 0 1 -360 360;
    8 9 0 0.05 0  37 0 0 0 0 1 -360 360;
    1 5 0 0.30 0  50 0 0 0 0 0 -360 360;
    6 8 0 0.26 0  41 0 0 0 0 1 -360 360;
];
