% Position control of a gearmotor, as a lab script has it.
clear; close all;

J = 0.003;    % inertia at the output shaft, kg m^2
b = 0.001;    % viscous friction, N m s
Kt = 0.25;    % N m / A
Ke = 0.33;    % V s / rad
R = 2.4;      % ohm

s = tf('s');
P = Kt / (s * (R * (J * s + b) + Kt * Ke));
P.InputName = 'voltage';
P.OutputName = 'angle';

C = pid(12, 40, 0.6, 0.01);

T = feedback(C * P, 1);
margin(C * P)
figure; step(T); grid on
