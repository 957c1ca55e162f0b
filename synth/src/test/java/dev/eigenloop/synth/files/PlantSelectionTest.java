package dev.eigenloop.synth.files;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.Synthesis;
import dev.eigenloop.synth.internal.plant.script.Script;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.ModelChoice;
import dev.eigenloop.synth.model.Plant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which of a script's variables are taken for the plant. In each, "~" ends a line and "$" defines a plant with poles -3 and -4. */
class PlantSelectionTest {
    @TempDir
    Path folder;

    private final List<String> notes = new ArrayList<>();

    private Plant read(String script, ModelChoice choice) throws IOException {
        return PlantFile.read(
                Files.write(
                        folder.resolve("m.m"),
                        script.replace("$", "A = [0 1; -12 -7]; B = [0; 1]; C = [1 0];")
                                .replace('~', '\n')
                                .getBytes("windows-1252")),
                choice,
                notes::add);
    }

    private static ModelChoice named(String flag) {
        return new ModelChoice(Optional.of(flag), Optional.empty(), OptionalDouble.empty());
    }

    private static String poles(Plant plant) {
        return Synthesis.analyze(plant).poles().stream()
                .map(Complex::toString)
                .sorted()
                .collect(Collectors.joining(" "));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "$ % 20 °C | -3 -4 | A, B and C",
                "tau = 4; Ts = 0.2; A = [-1/tau 0; 0.04 -0.04]; B = [1; 0]; | -0.04 -0.25 | in continuous time; Ts is not taken",
                "$ ts = 2; zeta = 0.7; | -3 -4 | continuous",
                "A = [0.9 0.1; 0 0.8]; B = [0; 1]; Ts = 0.1; | 0.8 0.9 | 0.1 s, from Ts",
                "h = 0.1; m = 2; A = [1 h; 0 1]; B = [0; h/m]; | 1 1 | 0.1 s, from h",
                "A = [0.9 0.1; 0 0.8]; B = [0; 1]; Ts = 0.1; K = lqr(A, B, eye(2), 1); | 0.8 0.9 | continuous",
                "A = [0 1; -0.16 -1]; B = [0; 1]; dt = 0.5; q = 1; K = dlqr(A, B, q*eye(2), 1); | -0.2 -0.8 | 0.5 s",
                "D = 7; A = [0 1; -12 -D]; B = [0; 1]; C = [1 0]; | -3 -4 | took A, B and C from",
                "C = 7; D = [2 0; 0 1]; A = D\\[0 2; -12 -C]; B = [0; 1]; | -3 -4 | took A and B from",
                "$ C = tf(1, [1 1]); [K, S, E] = lqr(A, B, eye(2), 1); [V, D] = eig(A); | -3 -4 | A, B and C",
                "$ C = ctrb(A, B); | -3 -4 | A, B and C",
                "D = 5; Ts = 1; old = tf(1, [1 1]); clear; $ | -3 -4 | A, B and C from",
                "$ D = 5; clear D | -3 -4 | A, B and C from",
                "$ K = [18 4.5]; loop = ss(A - B*K, B, C, 0); | -3 -4 | A, B and C",
                "$ K = [18 4.5]; A = A - B*K; sys = ss(A, B, C, 0); | -3 -4 | A, B and C",
                "M = [0 1; -12 -7]; N = [0; 1]; k = [1 2]; sys = ss(M - N*k, N, [1 0], 0); | -3 -4 | M and N",
                "$ L = place(A', C', [-9 -8])'; observer = ss(A - L*C, [B L], C, 0); | -3 -4 | A, B and C",
                "$ Aa = [A [0; 0]; -C 0]; Ba = [B; 0]; K = place(Aa, Ba, [-1 -2 -3]); | -3 -4 | A, B and C",
                "$ h = 0.1; Ad = expm(A*h); Bd = A\\(Ad - eye(2))*B; K = dlqr(Ad, Bd, eye(2), 1); | -3 -4 | continuous",
                "A = [0 2; -24 -14]; B = [0; 1]; M = 2*eye(2); sys = ss(M\\A, M\\B, [1 0], 0); | -3 -4 | sys",
                "$ sys = ss(A, B, C, 0); sampled = c2d(sys, 0.1); G = tf(sys); | -3 -4 | took sys from",
                "$ sys = ss(A, B, C, 0); sys = c2d(sys, 0.1); | 0.67032 0.740818 | 0.1 s",
                "$ G = tf(1, [1 7 12]); K = place(A, B, [-5 -6]); | -3 -4 | A, B and C",
                "function rig~p.m = 1; p.A = [0 1; -12 -7]/p.m; p.B = [0; 1];~end | -3 -4 | p.A and p.B",
                "$~data = rand(5); for k = 1:numel(data), y(k) = data(k); end~plot(y, 'r--'); hold on~x = ); | -3 -4 | A, B and C",
                "G = tf(1, [1 7 12]); C = tf([1 1], [1 9]); H = tf(1, [1 50]); L = C*G; sys = feedback(L, H); | -3 -4 | took G",
                "G = tf(1, [1 7 12]); P = feedback(2*G, 1); T = G/(1 + G); | -3 -4 | took G",
                "motor = tf(1, [1 7 12]); sys = 5*motor/(1 + 5*motor); | -3 -4 | took motor",
                "s = tf('s'); G1 = 1/(s + 3); G2 = 1/(s + 4); G = G1*G2; step(feedback(pid(1, 2)*G, 1)) | -3 -4 | took G from",
                "G = tf(1, [1 1]); G = tf(1, [1 7 12]); | -3 -4 | took G",
                "numG = 1; denG = [1 7 12]; numD = [1 1]; denD = [1 9]; | -3 -4 | numG and denG",
                "syms x v u~f = [v; -12*sin(x) - 7*v + u]; A = double(subs(jacobian(f, [x v]), x, 0)); B = jacobian(f, u); | -3 -4 | A and B",
                "syms k~A = [0 1; -k -7]; B = [0; k]; A_n = subs(A, k, 12); B_n = subs(B, k, 12); | -3 -4 | A_n and B_n",
                "syms k~A = [0 1; -k -7]; B = [0; 1]; k = 12; sys = ss(eval(A), B, [1 0], 0); | -3 -4 | took sys",
                "syms s~[n, d] = numden(1/(s + 3) - 1/(s + 4)); G = tf(sym2poly(n), sym2poly(d)); | -3 -4 | took G",
                "np = 1; dp = [1 7 12]; nc = [1 2]; dc = [1 9]; n = 5*conv(np, nc); d = conv(dp, dc) + [0 0 n]; step(n, d) | -3 -4 | np and dp",
                "num = 1; den = [1 7 12]; step(tf(4*num, den + 4*[0 0 num])) | -3 -4 | num and den",
                "numG = 1; denG = [1 7 12]; numD = [1 1]; denD = [1 9]; rlocus(conv(numG, numD), conv(denG, denD)) | -3 -4 | numG and denG",
                "numg = 1; deng = [1 7 12]; numc = [1 1]; denc = [1 9]; [num1, den1] = series(numg, deng, numc, denc); | -3 -4 | numg and deng",
                "num1 = 1; den1 = [1 3]; num2 = 1; den2 = [1 4]; sys = tf(conv(num1, num2), conv(den1, den2)); | -3 -4 | took sys",
                "numc = 1; denc = [1 3]; sys = tf(numc, conv(denc, [1 4])); | -3 -4 | took sys",
                "num1 = 1; den1 = [1 3]; [numd, dend] = pade(0.5, 1); sys = tf(conv(num1, numd), conv(den1, dend)); | -3 -4 | took sys",
                "k = 2; num = k; den = conv([1 2], [1 5]) + [0 0 k]; G = tf(num, den); | -3 -4 | took G",
                "sysK1 = tf([1 1], [1 9]); sysG = tf(1, [1 7 12]); | -3 -4 | took sysG",
                "tf_c = tf([1 1], [1 9]); tf_p = tf(1, [1 7 12]); | -3 -4 | took tf_p",
                "sys = tf(1, [1 7 12]); sys_c = tf(1, [1 7 12]); | -3 -4 | took sys",
                "[num, den] = zp2tf(inf, [-3; -4], 2); | -3 -4 | num and den",
                "Ts = 0.1; rlocus(1, [1 -1.7 0.72]) | 0.8 0.9 | 0.1 s, from Ts",
                "Ts = 2; rlocus(1, [1 0.7 0.1]) | -0.2 -0.5 | continuous",
                "$ rig = ss(A, B, C, 0); rig.InputGroup.MV = 1; rig.UserData.x0 = [1 0]; | -3 -4 | took rig",
                "G1 = tf(1, [1 3]); G2 = tf(1, [1 4]); G = G1*G2~Gc = tf([1 1], [1 9]); G = G1*G2*Gc; rlocus(G) | -3 -4 | m.m:1",
                "G = tf(1, [1 7 12]); W1 = tf(1, [1 1]); sysic; P = minreal(ss(P)); K = hinfsyn(P, 1, 1); sigma(inv(W1)) | -3 -4 | took G",
                "rig = tf(1, [1 7 12]); Wp = tf(1, [1 1]); K = mixsyn(rig, Wp, [], []); | -3 -4 | took rig",
                "W = tf(1, [1 7 12]); F = tf(1, [1 1]); K = mixsyn(W, F, [], []); | -3 -4 | took W",
                "m = ureal('m', 7, 'Percent', 20); G = tf(1, [1 m 12]); | -3 -4 | took G",
                "G = tf(1, [1 7 12]); G = G/(1 + G); | -3 -4 | took G",
                "A = [-0.5 1; 0 1.5]; B = [0; 1]; Ts = 2; x = [1; 0]; for k = 1:9, x(:, k + 1) = A*x(:, k) + B*u + w; end | -0.5 1.5 | 2 s",
                "m = 1; A = [0 1; -12/m -7]; B = [0; 1]; dt = 0.01; x = [1; 0]; for k = 1:9, v = A*x + B; x = x + dt*(A*x + B); end | -3 -4 | continuous",
                "num = 1; den = [1 7 12]; [nz, dz] = c2dm(num, den, 0.1, 'zoh'); lsim(num, den, [0 1], [0 1]) | -3 -4 | num and den",
                "G = tf(1, [1 3]); [n, d] = pade(0.5, 1); Gd = tf(n, d); late = G*Gd; | -3 -4 | took late",
                "s = tf('s'); p = 1 + 2i; G = 2*(s + p)*(2*s + 2 - 4j)/(s + 3)/(s + 4)/(p' + s)/(s + 2j + 1); | -3 -4 | took G",
                "s = tf('s'); G = 1/((1j - s)*(s + 1j)); | 0+1j 0-1j | took G",
                "s = tf('s'); load('data', 'y'); load more.mat t u~G = 1/(s + 3)/(s + 4); | -3 -4 | took G",
                "z = tf('z', 0.1); Kp = 1; Ki = 2; G = tf(1, [1 7 12]); mine = Kp + Ki*z/(z - 1); | -3 -4 | took G",
                "coil = tf(1, [1 7 10]); M = coil/(1 + 2*coil); sisotool(M) | -3 -4 | took M",
                "G = tf(1, [1 7 12]); sys = G/(1 + G); sisotool(sys) | -3 -4 | took G",
                "G = tf(1, [1 7 12]); for k = 1:2, C{k} = tf(k, [1 k]); T{k} = feedback(C{k}*G, 1); end | -3 -4 | took G",
                "oven = tf(1, [1 7 12]); reg = tf([1 1], [1 0]); | -3 -4 | took oven",
                "[num, den] = zp2tf('', [-3; -4], 2); | -3 -4 | num and den",
                "motor = tf(1, [1 7 12]); Gs = tf([1 2 3], [1 0]); L = Gs*motor; | -3 -4 | took motor",
                "Giv = tf(1, [1 7 12]); Gci = tf([1 2], [1 0]); | -3 -4 | took Giv",
                "G = tf(1, [1 7 12]); bode(G)~load('gains.mat'); load more~C = tf(k, [1 1]); | -3 -4 | took G",
                "A = [0 1; 0 0.5]; B = [0; 1]; Ts = 1; export(eye(2) + Ts*A, Ts*B) | 0 0.5 | continuous",
                "A = [0 1; 0 0.5]; B = [0; 1]; dt = 0.1; export(expm(A*dt)) | 0 0.5 | continuous",
                "sys = tf(1, [1 7 12]); shaper = tf([1 2], [1 20]); sys2 = tf(1, [1 7 13]); | -3 -4 | took sys",
                "syms s~[n, d] = numden(1/(s + 3)/(s + 4)); G = tf(coeffs(n, s, 'all'), coeffs(d, 'All')); | -3 -4 | took G",
                "[t, x] = ode45(@rate, [0 1], [1 0]);~function v = rate(t, x)~$ v = (A - B*lqr(A, B, eye(2), 1))*x;~end | -3 -4 | A, B and C",
                "$ fminsearch(@cost, 1);~function J = cost(k)~J = norm(tf(k, [1 k]));~end | -3 -4 | A, B and C",
                "G = [0 1; -12 -7]; H = [0; 1]; K = lqr(G, H, eye(2), 1); | -3 -4 | continuous",
                "G = tf(1, [1 7 12]); s = tf('s'); Gc = (s + 1)/s; L = G/s; feedback(L, 1); T = feedback(Gc*G, 1); | -3 -4 | took G",
                "$ sys = ss(A, B, C, 0); F = [0 1 0; -12 -7 0; 1 0 0]; G = [0; 1; 0]; K = lqr(F, G, eye(3), 1); | -3 -4 | took sys",
                "$ show(A); show(0); show(blkdiag(A, 1)); K = lqr(A, B, eye(2), 1);~function show(M)~e = ones(size(M)); sys = ss(M, e, e, 0); pzmap(sys)~end | -3 -4 | A, B and C",
                "A = zeros(2); n = size(A); $ | -3 -4 | A, B and C",
                "G = tf(1e-6, [1 7 12]); | -3 -4 | took G",
                "s = tf('s'); G = 1/(s + 3); G = 5*G; G = G/(s + 4); rlocus(G) | -3 -4 | took G",
                "[A, B, C, D] = tf2ss(1, [1 7 12]); | -3 -4 | A, B, C and D"
            })
    void thePlantIsFoundAndNamed(String script, String poles, String note) throws IOException {
        Plant plant = read(script, ModelChoice.AUTOMATIC);
        assertEquals(poles, poles(plant));
        assertEquals(0, plant.d().norm());
        assertTrue(notes.size() == 1 && notes.get(0).contains(note), notes.toString());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "A = [-0.2 0; 1 -0.8]; B = [1; 0]; Ts = 0.1; x0 = [1; 0]; | Ts may be its period, or may be there for later; give --continuous or --discrete",
                "$ Ts = 0.1; | give --continuous or --discrete",
                "A = [0.6 0; 0.4 1]; B = [1; 0]; | give --period SECONDS, or --continuous",
                "G = tf(1, [1 -0.5], -1); | give --period",
                "first = tf(1, [1 1]);~second = tf(1, [1 2]); | (first, second); pick one with --model",
                "G = tf(1, [1 1]); step(G)~G = tf(1, [1 2]); step(G) | (G:1, G:2)",
                "$ clear all | it has nothing",
                "$~A(2, 1) = -stiffness(3); | m.m:2: stiffness(...) is not worked out",
                "mass = 1;~A = [0 1; -1/mas 0]; B = [0; 1];~sys = ss(A, B, [1 0], 0); | m.m:2: \"mas\" has no value; did you mean \"mass\"?; sys, on line 3, depends on that",
                "$~if input('heavy?'), A = 2*A; end | m.m:2: it is assigned in a branch",
                "$~for k = 1:count(), A(1, 1) = k; end | m.m:2: it is assigned in a branch or a loop",
                "$~for k = 1:3, if noisy(), break, end, A(1, 1) = k; end | when this loop ends",
                "$~load others.mat | \"load\" on line 2 is not followed",
                "$~eval('A = 1'); | \"eval\" on line 2",
                "syms m~A = [0 1; -1/m 0]; B = [0; 1]; | m is symbolic",
                "function f(m)~A = -1/m; B = 1; | m is an argument",
                "$~A = [1 2; 3]; | m.m:2: row 2 has 1 number, but row 1 has 2",
                "$~A = [1 2i; 3 4]; | A is complex",
                "$~A = [1 2 | m.m:2: the line ends too soon",
                "$~A(1, 2) = 1/0; | A(1,2) must be a finite number",
                "$~A = eye(600); | limit of 500",
                "$~C = sensors(); | m.m:2: sensors(...)",
                "G = tf(unknown, [1 1]);~C = tf([1 1], [1 9]); | m.m:1: \"unknown\" has no value",
                "C = tf([1 1], [1 9]); T = feedback(C*tf(1, [1 1]), 1); | pick one with --model",
                "sys_c = tf(1, [1 1]); sys_x = tf(1, [1 2]); | pick one with --model",
                "nc = 1; dc = [1 1]; step(nc, dc); n = 1; d = [1 2]; step(n, d) | pick one with --model",
                "$ motor = ss(A, B, C, 0); P_car = tf(1, [1 1]); | (motor, P_car); pick one with --model",
                "G = tf(1, [1 mass]); W1 = tf(1, [1 1]); sysic; K = hinfsyn(ss(P), 1, 1); | \"mass\" has no value",
                "A = [-0.5 1; 0 1.5]; B = [0; 1]; x = [1; 0]; for k = 1:9, x = A*x - B*x(1); end | it is discrete, but no variable gives its period",
                "s = tf('s'); G = 1/(s + 1 + 2i); | lacks its conjugate",
                "s = tf('s'); load data~G = 1/(s + 3); other = tf(1, [1 1]); | pick one with --model",
                "$~load('data', 'A'); | \"load\" on line 2",
                "$~load data A* | \"load\" on line 2",
                "for k = 1:3, A = -k; B = 1; sys{k} = ss(A, B, 1, 0); end | (sys); pick one with --model",
                "a = -0.9; b = 0.1; T = 0.01; y = 0; for k = 2:9, y(k) = -a*y(k - 1) + b; end | coefficient of a difference equation",
                "$ K = place(A, B, [-5 -6]); G = tf(1, [1 1]); | (A, G); pick one with --model",
                "P = tf(1, [1 1]); oven = tf(1, [9 1]); T = feedback(5*oven, 1); | (P, oven); pick one with --model",
                "speed = tf(1, [1 1]); angle = speed*tf(1, [1 0], 0); T = feedback(pid(1, 2)*angle, 1); | pick one with --model",
                "s = tf('s'); G = 1/(s + 1); arm = G/s; T = feedback(3*arm, 1); | (G, arm); pick one with --model",
                "G = tf(1, [1 1]); motor = feedback(G, 0.1); C = pid(1, 2); T = feedback(C*motor, 1); | (G, motor)",
                "s = tf('s'); G = 1/(s + 1); arm = G/s; C = pidtune(arm, 'PD'); | (G, arm)",
                "rig = tf([1 1], [1 2]); gauge = tf(1, [1 50]); | (rig, gauge)",
                "G = tf(1, [1 1]); bode(G)~load data~step(G) | may have changed G; --model G:1 takes",
                "$~for k = 1:count(), A = 2*A; D = k; end | --model A:1,B,C takes",
                "G = [0 -0.1; 1 -0.7]; H = [0; 1]; C = [0 1]; | give --period SECONDS, or --continuous",
                "Phi = [0 -0.1; 1 -0.7]; Gamma = [0; 1]; ctrb(Phi, Gamma) | give --period SECONDS, or --continuous",
                "for k = 1:3, A = -k; B = 1; K = lqr(A, B, 1, 1); end | line 1 makes several of A, and --model takes the last",
                "top = 1; bottom = [1 6 5]; | --model NUM,DEN",
                "A = [0 1; -2 -3]; B = [0; 1]; eig(A)~$ eig(A) | (A:1, A:2)",
                "G1 = tf([1 1], [1 9]); motor = tf(1, [1 7 12]); T = feedback(G1*motor, 1); | (G1, motor)",
                "G1 = tf(1, [1 90]); motor = tf(1, [1 7 12]); T = feedback(G1*motor, 1); | (G1, motor)",
                "T = tf(1, [1 7 12]); F = tf([1 1], [1 9]); margin(F*T) | (F, T)",
                "D = tf(1, [1 7 12]); H = tf(1, [1 50]); step(feedback(2*D, H)) | (H, D)",
                "for k = 1:99, A = [0 1; -k -7]; B = [0; 1]; eig(A); end | several of A",
                "num = 1; den = [1 1]; roots(den)~num = 2; den = [1 7 12]; roots(den) | (num:1, num:2)",
                "s = tf('s'); G = 1/(s + 3); rlocus(G)~G = G*(s + 2)/(s + 9); | (G:2, G:1)",
                "s = tf('s'); G = 1/(s + 3); rlocus(G)~G = 20*G; | (G:2, G:1)",
                "G = tf([1 2 3], [1 1]); | not proper",
                "s = tf('s'); G = [exp(-s)/(s + 1), 1/(s + 2); 1/(s + 3), 1/(s + 4)]; | dead times",
                "G = tf(1, [1 1], 'TimeUnit', 'minutes'); | not seconds"
            })
    void whatIsLeftOpenOrCannotBeWorkedOutIsRefusedWithItsCause(String script, String cause) {
        String message = assertThrows(BadInputException.class, () -> read(script, ModelChoice.AUTOMATIC))
                .getMessage();
        assertTrue(message.contains(cause) && message.startsWith(folder.toString()), message);
    }

    @Test
    void aChoiceSettlesIt() throws IOException {
        String script =
                "$ Ts = 0.1; K = [18 0];~loop = ss(A - B*K, B, C, 0);~G = tf(1, [1 1]); step(G)~G = tf(1, [1 2]); M = -5; N = 1;";
        assertEquals("-3.5+4.21307j -3.5-4.21307j", poles(read(script, named("loop"))));
        assertEquals("-2", poles(read(script, named("G"))));
        assertEquals("-1", poles(read(script, named("G:3"))));
        assertEquals("-5", poles(read(script, named("M,N"))));
        assertEquals(
                OptionalDouble.of(0.1),
                read(script, new ModelChoice(Optional.of("A"), Optional.of(true), OptionalDouble.empty()))
                        .dt());
        assertEquals(
                OptionalDouble.of(2),
                read(
                                "G = tf(1, [1 -0.5], -1);",
                                new ModelChoice(Optional.empty(), Optional.empty(), OptionalDouble.of(2)))
                        .dt());
        assertThrows(
                BadInputException.class,
                () -> read(script, new ModelChoice(Optional.of("G"), Optional.of(true), OptionalDouble.empty())));
        assertThrows(BadInputException.class, () -> read(script, named("lop")));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "$ K = place(A, B, [-5 -6]); G = tf(1, [1 1]);~A = A - B*[1 1]; step(A, B, C, 0) | (A:1, G) | A:1",
                "G1 = tf(1, [1 3]); G2 = tf(1, [1 2]); inner = feedback(G2, 2); rig = G1*inner; | it also has rig | rig",
                "G1 = tf(1, [1 3]); G2 = tf(1, [1 4]); | an expression | G1*G2",
                "sys = cell(1, 3); for k = 1:3, sys{k} = tf(1, poly(-k - [1 2])); end | an expression | sys{2}",
                "for k = 1:3, sys{k} = tf(1, poly(-k - [0 1])); end | --model takes the last | sys",
                "a = [7 12]; y = filter(1, [1 a], u); | an expression | tf(1, [1 a])",
                "$~for k = 1:count(), A = 2*A; D = k; end | --model A:1,B,C | A:1,B,C",
                "s = tf('s'); G = [exp(-s)/(s + 3), 1/(s + 2); 1/(s + 4), 1/s]; | one row or column | G(:, 1)"
            })
    void aRefusalLeadsToThePlant(String script, String advice, String flag) throws IOException {
        String message = assertThrows(BadInputException.class, () -> read(script, ModelChoice.AUTOMATIC))
                .getMessage();
        assertTrue(message.contains(advice), message);
        assertEquals("-3 -4", poles(read(script, named(flag))));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"2*A | no model", "G*H | \"H\" has no value", "G*2; clear | not one", "A:7,B | A:7"})
    void aChoiceThatIsNoModelIsRefused(String flag, String cause) {
        String message = assertThrows(BadInputException.class, () -> read("$ G = tf(1, [1 1]);", named(flag)))
                .getMessage();
        assertTrue(message.contains(cause), message);
    }

    @Test
    void aChosenAHasTheOutputsThatItsDesignHad() throws IOException {
        assertEquals(
                Script.matrix("[1 0]"),
                read("$ K = place(A, B, [-5 -6]);~C = eye(2); G = tf(1, [1 1]);", named("A"))
                        .c());
    }

    @Test
    void aDiscreteModelMayHaveADeadTimeForEachEntry() throws IOException {
        Plant plant = read(
                "G = tf({1, 2; 3, 4}, {[1 -0.5], [1 -0.5]; [1 -0.5], [1 -0.5]}, 0.1, 'IODelay', [3 0; 1 0]);",
                ModelChoice.AUTOMATIC);
        assertEquals(Map.of("u1", 0.1), plant.delays());
        // Beyond the dead time of u1, y1 answers its pulse two samples after y2 does.
        Matrix state = plant.b();
        for (String response : List.of("[0 2; 3 4]", "[0 1; 1.5 2]", "[1 0.5; 0.75 1]", "[0.5 0.25; 0.375 0.5]")) {
            assertEquals(
                    0, plant.c().times(state).minus(Script.matrix(response)).norm(), 1e-9, response);
            state = plant.a().times(state);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "G = tf(2, [5 1], 'InputDelay', 3);",
                "s = tf('s'); G = 2*exp(-3*s)/(5*s + 1);",
                "G = tf(2, [5 1]); G.ioDelay = 3;",
                "sys = ss(-0.2, 1, 0.4, 0); set(sys, 'InputDelay', 3)",
                "A = -0.2; B = 1; sys = ss(A, B, 0.4, 0); K = lqr(A, B, 1, 1); sys.InputDelay = 3;",
                "g = tf(2, [5 1]); late = tf(2, [5 1], 'InputDelay', 3); bode(g, late)",
                "G = tf(2, [5 1], 'InputDelay', 3); G = pade(G, 2);",
                "G = pade(tf(2, [5 1], 'InputDelay', 3), 2);",
                "G = tf(0.4, [1 -0.2], 0.5, 'InputDelay', 6);"
            })
    void aDeadTimeIsNeverLost(String script) throws IOException {
        assertEquals(Map.of("u1", 3.0), read(script, ModelChoice.AUTOMATIC).delays());
    }

    @Test
    void namesUnitsAndEAreKept() throws IOException {
        Plant plant = read(
                "$ sys = dss(A, B, C, 0, [2 0; 0 0], 'StateName', {'x' 'v'}, 'InputName', 'force'); sys.OutputName = 'gap'; sys.OutputUnit = {'m'};",
                ModelChoice.AUTOMATIC);
        assertEquals(
                List.of("x", "v", "force", "gap"),
                Stream.of(plant.states(), plant.inputs(), plant.outputs())
                        .flatMap(List::stream)
                        .map(Signal::name)
                        .toList());
        assertEquals("m", plant.outputs().get(0).unit());
        assertEquals(Optional.of(Matrix.diagonal(2, 0)), plant.e());
    }

    @Test
    void aScriptBesideItIsNotFollowedInSilence() throws IOException {
        assertEquals("-3 -4", poles(read("$~changes", ModelChoice.AUTOMATIC)));
        Files.writeString(folder.resolve("changes.m"), "A = 2*A;");
        assertThrows(BadInputException.class, () -> read("$~changes", ModelChoice.AUTOMATIC));
    }
}
