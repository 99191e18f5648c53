function mpc = triangle
% Three equal lines, one generator and two loads: the grid of the first lesson.
mpc.version = '2';
mpc.baseMVA = 100;
% bus type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
    1 3  0 0 0 0 1 1 0 230 1 1.1 0.9;
    2 1 30 0 0 0 1 1 0 230 1 1.1 0.9;
    3 1 60 0 0 0 1 1 0 230 1 1.1 0.9;
];
% bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
    1 90 0 0 0 1 100 1 150 0;
];
% from to r x b rateA rateB rateC ratio angle status angmin angmax
mpc.branch = [
    1 2 0 0.1 0 100 0 0 0 0 1 -360 360;
    1 3 0 0.1 0 100 0 0 0 0 1 -360 360;
    2 3 0 0.1 0 100 0 0 0 0 1 -360 360;
];
