function mpc = feeder
%FEEDER  A made-up network of seven buses. Bus 30 has no injection, and one branch is open.
mpc.version = '2';
mpc.baseMVA = 100;

%	bus_i	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [
	10	3	0	0	0	0	1	1	0	110	1	1.1	0.9;
	20	1	12	4	0	0	1	1	0	110	1	1.1	0.9;
	30	1	0	0	0	0	1	1	0	110	1	1.1	0.9;
	40	1	8	2	0	0	1	1	0	110	1	1.1	0.9;
	50	1	5	1	0	0	1	1	0	110	1	1.1	0.9;
	60	1	0	3	0	0	1	1	0	110	1	1.1	0.9;
	70	4	0	0	0	0	1	1	0	110	1	1.1	0.9;
];

%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin
mpc.gen = [
	10	25	10	50	-50	1	100	1	80	0;
];

%	fbus	tbus	r	x	b	rateA	rateB	rateC	ratio	angle	status
mpc.branch = [
	10	20	0.01	0.05	0	0	0	0	0	0	1;
	20	30	0.01	0.05	0	0	0	0	0	0	1;
	30	40	0.01	0.05	0	0	0	0	0	0	1;
	20	50	0.01	0.05	0	0	0	0	0	0	1;
	20	60	0.01	0.05	0	0	0	0	0	0	1;
	40	50	0.01	0.05	0	0	0	0	0	0	0;
];
