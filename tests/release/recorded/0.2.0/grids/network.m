function mpc = case_network
% Written by lodf-viz, for DC power flow (rundcpf). Tap ratios are part of x, and shunts part of Pd.
% Resistance, reactive power and voltages are placeholders.

mpc.version = '2';
mpc.baseMVA = 100;

%	bus_i	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [
	1	3	0	0	0	0	1	1	0	230	1	1.1	0.9;
	2	1	90	0	0	0	1	1	0	230	1	1.1	0.9;
	3	1	35	0	0	0	1	1	0	230	1	1.1	0.9;
	4	1	0	0	0	0	1	1	0	230	1	1.1	0.9;
];

%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin	Pc1	Pc2	Qc1min	Qc1max	Qc2min	Qc2max	ramp_agc	ramp_10	ramp_30	ramp_q	apf
mpc.gen = [
	1	125	0	9999	-9999	1	100	1	200	0	0	0	0	0	0	0	0	0	0	0	0;
];

%	fbus	tbus	r	x	b	rateA	rateB	rateC	ratio	angle	status	angmin	angmax
mpc.branch = [
	1	2	0	0.022727272727272728	0	90	0	0	0	0	1	-360	360;
	2	3	0	0.035123966942148754	0	90	0	0	0	0	1	-360	360;
	3	4	0	0.026859504132231406	0	90	0	0	0	0	1	-360	360;
	4	1	0	0.014462809917355372	0	90	0	0	0	0	1	-360	360;
	1	3	0	0.05991735537190083	0	90	0	0	0	0	1	-360	360;
];

mpc.bus_name = {
	'north';
	'east';
	'south';
	'west';
};

% MATPOWER passes over the fields below. lodf-viz reads them.
mpc.lodf_viz_version = 1;

mpc.lodf_viz_bus_id = {
	'north';
	'east';
	'south';
	'west';
};

mpc.lodf_viz_branch_id = {
	'ne, old';
	'es';
	'sw';
	'50% wn';
	'ns';
};

%	bus_i	x	y
mpc.lodf_viz_xy = [
	1	9	55;
	2	10	54;
	3	9	53;
	4	8	54;
];
