function mpc = case_torus
% Written by lodf-viz, for DC power flow (rundcpf). Tap ratios are part of x, and shunts part of Pd.
% Resistance, reactive power and voltages are placeholders.

mpc.version = '2';
mpc.baseMVA = 100;

%	bus_i	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [
	1	3	0	0	0	0	1	1	0	230	1	1.1	0.9;
	2	2	0	0	0	0	1	1	0	230	1	1.1	0.9;
	3	1	22	0	0	0	1	1	0	230	1	1.1	0.9;
	4	2	0	0	0	0	1	1	0	230	1	1.1	0.9;
	5	1	0	0	0	0	1	1	0	230	1	1.1	0.9;
	6	1	101	0	0	0	1	1	0	230	1	1.1	0.9;
	7	2	0	0	0	0	1	1	0	230	1	1.1	0.9;
	8	1	79	0	0	0	1	1	0	230	1	1.1	0.9;
	9	1	180	0	0	0	1	1	0	230	1	1.1	0.9;
];

%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin	Pc1	Pc2	Qc1min	Qc1max	Qc2min	Qc2max	ramp_agc	ramp_10	ramp_30	ramp_q	apf
mpc.gen = [
	1	180	0	9999	-9999	1	100	1	270	0	0	0	0	0	0	0	0	0	0	0	0;
	2	79	0	9999	-9999	1	100	1	118.5	0	0	0	0	0	0	0	0	0	0	0	0;
	4	101	0	9999	-9999	1	100	1	151.5	0	0	0	0	0	0	0	0	0	0	0	0;
	7	22	0	9999	-9999	1	100	1	33	0	0	0	0	0	0	0	0	0	0	0	0;
];

%	fbus	tbus	r	x	b	rateA	rateB	rateC	ratio	angle	status	angmin	angmax
mpc.branch = [
	1	2	0	1	0	0	0	0	0	0	1	-360	360;
	1	4	0	1	0	0	0	0	0	0	1	-360	360;
	2	3	0	1	0	0	0	0	0	0	1	-360	360;
	2	5	0	1	0	0	0	0	0	0	1	-360	360;
	3	1	0	1	0	0	0	0	0	0	1	-360	360;
	3	6	0	1	0	0	0	0	0	0	1	-360	360;
	4	5	0	1	0	0	0	0	0	0	1	-360	360;
	4	7	0	1	0	0	0	0	0	0	1	-360	360;
	5	6	0	1	0	0	0	0	0	0	1	-360	360;
	5	8	0	1	0	0	0	0	0	0	1	-360	360;
	6	4	0	1	0	0	0	0	0	0	1	-360	360;
	6	9	0	1	0	0	0	0	0	0	1	-360	360;
	7	1	0	1	0	0	0	0	0	0	1	-360	360;
	7	8	0	1	0	0	0	0	0	0	1	-360	360;
	8	2	0	1	0	0	0	0	0	0	1	-360	360;
	8	9	0	1	0	0	0	0	0	0	1	-360	360;
	9	3	0	1	0	0	0	0	0	0	1	-360	360;
	9	7	0	1	0	0	0	0	0	0	1	-360	360;
];

% MATPOWER passes over the fields below. lodf-viz reads them.
mpc.lodf_viz_version = 1;

%	bus_i	x	y
mpc.lodf_viz_xy = [
	1	0	0;
	2	1	0;
	3	2	0;
	4	0	1;
	5	1	1;
	6	2	1;
	7	0	2;
	8	1	2;
	9	2	2;
];

mpc.lodf_viz_period = [3 3];
