package dev.eigenloop.synth.files;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.Samples;
import dev.eigenloop.synth.Synthesis;
import dev.eigenloop.synth.internal.design.request.RequestFlags;
import dev.eigenloop.synth.internal.plant.script.Script;
import dev.eigenloop.synth.internal.plant.script.Value;
import dev.eigenloop.synth.internal.plant.selection.Selection;
import dev.eigenloop.synth.model.DesignRequest;
import dev.eigenloop.synth.model.ModelChoice;
import dev.eigenloop.synth.model.Plant;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is worked out of a script, beside what Octave computes by running it. */
class ScriptValuesTest {
    @TempDir
    Path folder;

    private Plant read(String script) throws IOException {
        return PlantFile.read(Files.writeString(folder.resolve("model.m"), script));
    }

    private List<String> octave(String script) throws IOException, InterruptedException {
        Path file = Files.writeString(folder.resolve("peer.m"), "pkg load control; warning('off', 'all');\n" + script);
        Process process = new ProcessBuilder("octave", "-q", "--no-history", file.toString())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertEquals(0, process.waitFor(), output);
        return output.lines().toList();
    }

    private static double[] numbers(String line) {
        return Stream.of(line.strip().split(" "))
                .mapToDouble(Double::parseDouble)
                .toArray();
    }

    @Test
    void transferFunctionsAndTheirAlgebraAgreeWithOctave() throws IOException, InterruptedException {
        List<String> models = List.of(
                "tf(3*[1 4], conv([1 0.5], [1 2 10]))",
                "zpk([-1+2i -1-2i], [-1 -2 -30], 4)",
                "(s + 2)/(s*(0.1*s + 1)^2) - 1/(s + 3)^2 + 2",
                "series(tf(1, [1 1]), ss([0 1; -2 -3], [0; 1], [1 2], 0.5))",
                "parallel(tf(1, [1 1]), tf(2, poly([-1 -4])))",
                "feedback(ss([0 1; -2 -3], [0; 1], [1 2], 0.5), tf([1 2], [1 5]), +1)",
                "feedback(1/(s^2 + s), 2/(s + 9))",
                "tf({1, [1 2]; 0, 3}, {[1 1], [1 3 2]; 1, [1 0 4]})",
                "[1/s, 2/(s + 1); 3/s, 4]",
                "blkdiag(1/(s + 1), tf(2, [1 3]))",
                "dcgain((s + 6)/(s^2 + s + 2))/(s + dcgain(ss([0 1; -2 -3], [0; 1], [1 2], 0.5)))",
                "dcgain(1/(z - 0.5))/(s + 1)",
                "c2d(tf([1 1], [1 2 5]), 0.1)",
                "c2d(ss([0 1; -2 -3], [0; 1], [1 0], 0), 0.1, 'tustin')",
                "c2d(tf(2, [1 2 5]), 0.1, 'tustin')",
                "(z - 0.5)/(z^2 - 1.2*z + 0.4)",
                "filt([0 1 0.3], [1 -0.5], 0.1)",
                "[1 2]*ss(-eye(2), [1; 2], [1 0; 1 1], [0; 0])/(s + 1)");
        String prelude = "s = tf('s'); z = tf('z', 0.1);\n";
        List<String> answers = octave(prelude
                + models.stream()
                        .map(model -> "r = freqresp(" + model
                                + ", 0.7).'; printf('%.17g ', [real(r(:)) imag(r(:))].'); printf('\\n');\n")
                        .collect(Collectors.joining()));
        for (int i = 0; i < models.size(); i++) {
            Plant plant = read(prelude + "plant = " + models.get(i) + ";");
            assertArrayEquals(
                    numbers(answers.get(i)),
                    Synthesis.analyze(plant).response(List.of(0.7)).get(0).stream()
                            .flatMap(List::stream)
                            .flatMapToDouble(value -> DoubleStream.of(value.re(), value.im()))
                            .toArray(),
                    1e-11,
                    models.get(i));
        }
    }

    @Test
    void matricesAreWorkedOutAsOctaveDoes() throws IOException, InterruptedException {
        List<String> scripts = List.of(
                "X = zeros(3); X(1:2, 2:end) = eye(2); X(end, :) = -(1:3); X(2) = 7;",
                "X = [1 - 2, 3 -4, - 5; [1 2]*[3; 4] -2^2 2^-1 -[1]'];",
                "X(2, 3) = 4; X(:, 1) = []; X(3, :) = [5 6];",
                "M = magicless(2); X = M\\[1 2; 3 4] + [1 2; 3 4]/M - M^-2;",
                "v = [1 2 3]; X = v'.*v./(1 + v).^2 + v(end:-1:1)';",
                "X = real([1+2i 3]*[1-2j 1i]') + abs(sqrt(-4)) + imag(exp(1i*pi/3));",
                "p.a.b = 2; p.c = [1 2]; p.c(3) = p.a.b; q = struct('k', 3); X = q.k*p.c;",
                "[r, c] = size(ones(2, 3)); [a, b] = deal(4, 5); X = [r c a b numel(1:0.5:3)];",
                "X = []; for k = 1:4, if mod(k, 2) == 0, continue, elseif k > 2, X(end+1) = -k; else X(end+1) = k; end, end",
                "X = [mean([1 2 6]) rem(-7, 4) nthroot(-8, 3) hypot(3, 4) log2(5)];",
                "X = 1; while X < 50, X = 3*X; if X > 20, break; end; end",
                "kind = 'b'; switch kind, case 'a', X = 1; case {'b', 'c'}, X = 2; otherwise, X = 3; end",
                "X = blkdiag(kron([1 2], [3; 4]), diag([5 6], -1), repmat(7, 1, 2));",
                "X = expm([0 1; -2 -3]) + reshape(1:4, 2, 2) + det([1 2; 3 4]);",
                "X = [poly([1 2; 3 4]); conv([1 2], [3 4]); polyval([1 0 1], [1 2 3])];",
                "c = {1, [2 3]; 'x', 4}; X = [c{1, 2} c{2, 2}]; X(X > 2) = 0; X += 1;",
                "X = [1 2 ... a comment\n 3; % more\n 4 5 6\n\n]; s = 'it''s 100%'; X = X';");
        String function = "function M = magicless(n)\n M = eye(n) + 1;\nend\n";
        List<String> answers = octave(function
                + scripts.stream()
                        .map(script -> "clear -v\n" + script + "\nprintf('%.17g ', size(X), X.'); printf('\\n');\n")
                        .collect(Collectors.joining()));
        for (int i = 0; i < scripts.size(); i++) {
            Value value = Script.read(scripts.get(i) + "\n" + function, name -> false)
                    .variables()
                    .get("X")
                    .value();
            Matrix x = value.real(scripts.get(i));
            assertArrayEquals(
                    numbers(answers.get(i)),
                    DoubleStream.concat(DoubleStream.of(x.rows(), x.columns()), Arrays.stream(x.toArray()))
                            .toArray(),
                    1e-13,
                    scripts.get(i));
        }
    }

    @Test
    void matrixFlagsTakeExpressions() {
        assertEquals(
                Optional.of(Matrix.diagonal(1, 0, 1, 0)),
                Samples.stateFeedback()
                        .q(Script.matrix("diag([1 0 1 0])"))
                        .build()
                        .q());
        for (String text : List.of("-[1 -2]", "[-1 2]", "-1,2", "[-2 4]/2", "[-1; 2]'", "[1 3] - [2 1]", "-1:3:2")) {
            DesignRequest.Builder request = DesignRequest.builder();
            RequestFlags.read("Q", text, request);
            assertEquals(Optional.of(Samples.matrix("-1 2")), request.build().q(), text);
        }
        for (String text : List.of("diag([1 x])", "1/0", "eye(2); system('ls')", "sqrt(-1)", "1/2, 3")) {
            assertThrows(BadInputException.class, () -> RequestFlags.read("Q", text, DesignRequest.builder()), text);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "while true, end",
                "for i = 1:500, for j = 1:500, for k = 1:500, x = i; end, end, end",
                "c = {1}; while 1, c = {c, c}; end",
                "x = f(1);\nfunction y = f(x)\ny = f(x) + f(x) + f(x) + f(x) + f(x) + f(x) + f(x) + f(x);\nend\n",
                "X = ones(500); for k = 1:500, X = X*X; end",
                "s = tf('s'); X = s; while 1, X = X*(s + 1) + 1; end",
                "x(1e9) = 1; y = zeros(1e6); z = 1:1e12;"
            })
    void workThatTheModelDoesNotNeedIsBounded(String heavy) {
        assertEquals(
                Matrix.column(-2),
                Script.read(heavy + "\nA = -2;", name -> false)
                        .variables()
                        .get("A")
                        .value()
                        .real("A"));
    }

    @Test
    void aDamagedScriptIsReadOrRefusedWithAMessage() {
        String script =
                "function m\np.k = 2; s = tf('s'); A = [0 1; -p.k -1]; A(2, :) = A(end, :)*2; B = [0; 1]; c = {1, 'a'};\nfor k = 1:2, if k > 1, C(k) = c{1}; end, end\nG = ss(A, B, C, 0, 'InputDelay', 1); set(G, 'u', 'f'); [K, S] = lqr(A, B, eye(2), 1);\nT = feedback(zpk(1, [2 3], 4)*(s + 1)/s, 1); H = c2d(G(1, 1), 0.5); step(A - B*K, B, C, 0)\nend";
        String signs = "()[]{}',;:=.-*\n 0s";
        Random random = new Random(1);
        int read = 0;
        for (int trial = 0; trial < 500; trial++) {
            StringBuilder damaged = new StringBuilder(script);
            for (int k = 0; k < 2; k++) {
                int at = random.nextInt(damaged.length());
                damaged.replace(
                        at,
                        at + random.nextInt(4),
                        random.nextBoolean() ? "" : String.valueOf(signs.charAt(random.nextInt(signs.length()))));
            }
            try {
                Selection.plant(Script.read(damaged.toString(), name -> false), ModelChoice.AUTOMATIC, "m")
                        .asPlant("m", "m");
                read++;
            } catch (BadInputException e) {
                assertFalse(e.getMessage().contains("Exception"), e.getMessage());
            } catch (RuntimeException e) {
                throw new AssertionError(damaged.toString(), e);
            }
        }
        assertTrue(read > 100 && read < 480, "read " + read);
    }
}
