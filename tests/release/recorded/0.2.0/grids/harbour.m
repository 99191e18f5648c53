function mpc = case_harbour
% Written by lodf-viz, for DC power flow (rundcpf). Tap ratios are part of x, and shunts part of Pd.
% Resistance, reactive power and voltages are placeholders.

mpc.version = '2';
mpc.baseMVA = 50;

%	bus_i	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [
	1	3	0	0	0	0	1	1	0	230	1	1.1	0.9;
	2	1	60	0	0	0	1	1	0	230	1	1.1	0.9;
	3	2	0	0	0	0	1	1	0	230	1	1.1	0.9;
	4	1	45	0	0	0	1	1	0	230	1	1.1	0.9;
	5	3	0	0	0	0	1	1	0	230	1	1.1	0.9;
	6	1	12	0	0	0	1	1	0	230	1	1.1	0.9;
];

%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin	Pc1	Pc2	Qc1min	Qc1max	Qc2min	Qc2max	ramp_agc	ramp_10	ramp_30	ramp_q	apf
mpc.gen = [
	1	90	0	9999	-9999	1	50	1	Inf	0	0	0	0	0	0	0	0	0	0	0	0;
	3	15	0	9999	-9999	1	50	1	40	0	0	0	0	0	0	0	0	0	0	0	0;
	5	12	0	9999	-9999	1	50	1	20	0	0	0	0	0	0	0	0	0	0	0	0;
];

%	fbus	tbus	r	x	b	rateA	rateB	rateC	ratio	angle	status	angmin	angmax
mpc.branch = [
	1	2	0	0.1	0	80	0	0	0	0	1	-360	360;
	2	3	0	0.17	0	0	0	0	0	1.1459155902616465	1	-360	360;
	3	1	0	0.23	0	55.5	0	0	0	0	1	-360	360;
	3	4	0	-0.04	0	50	0	0	0	0	1	-360	360;
	5	6	0	0.3	0	0	0	0	0	0	1	-360	360;
];

mpc.bus_name = {
	'Dock';
	'Köln';
	'Old ''mill''';
	'Pump';
	'Isle';
	'Rock';
};

% MATPOWER passes over the fields below. lodf-viz reads them.
mpc.lodf_viz_version = 1;

mpc.lodf_viz_bus_id = {
	'dock';
	'Köln 1';
	'=2';
	'007';
	'isle';
	'rock';
};

mpc.lodf_viz_branch_id = {
	'a,b';
	'it''s';
	'3';
	'50%';
	'cable';
};

%	bus_i	x	y
mpc.lodf_viz_xy = [
	1	0	0;
	2	2	0.5;
	3	1	2;
	4	1	3;
	5	4	0;
	6	4	1;
];

mpc.lodf_viz_credit = 'The harbour master';
