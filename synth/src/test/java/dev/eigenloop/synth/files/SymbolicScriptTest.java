package dev.eigenloop.synth.files;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.plant.script.Script;
import dev.eigenloop.synth.internal.plant.script.Value;
import java.util.Locale;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What symbolic statements give for X, beside what is worked out on paper or in plain numbers. */
class SymbolicScriptTest {
    private static Value x(String script) {
        return Script.read("syms p q u real\n" + script, name -> false)
                .variables()
                .get("X")
                .value();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "X = double(subs(jacobian([q; -4*sin(p) - q^2 + u], [p q]), [p q], [pi 3])); | [0 1; 4 -6]",
                "X = subs(jacobian([p*q, q/p]', [p; q]), {p, q}, {2, 3}); | [3 2; -0.75 0.5]",
                "X = jacobian([3*u; 0], u); | [3; 0]",
                "X = jacobian([0 0], [p q]); | zeros(2)",
                "J = diff([p^3*q, 2^p], p, 2); p = 2; q = 5; X = eval(J); | [60 4*log(2)^2]",
                "J = simplify(diff(diff(p^2*q^2/2, q), p)); p = 2; q = 5; X = double(vpa(subs(J))); | 20",
                "X = subs(subs([p - q, p], [p q], [q p]), [p q], [1 5]); | [4 5]",
                "M = [0 p; p q]; X = subs([M\\[1; u], inv(M), ([1 2]/M).'], [p q u], [2 3 4]); | [[0 2; 2 3]\\[1; 4], inv([0 2; 2 3]), ([1 2]/[0 2; 2 3])']",
                "X = subs(det([p 1 2; 3 q 4; 5 6 u]^2), [p q u], [0 7 8]); | det([0 1 2; 3 7 4; 5 6 8])^2",
                "v = sym('v', [2 1]); f = sym(zeros(2, 1)); f(2) = v(1)*v(end); f(1) = sum(v.^2); X = subs(jacobian(f, v), v, [2; 3]); | [4 6; 3 2]",
                "X = subs(blkdiag(diag([p 1]), 2*q)*ones(size([p; q; u])), [p q], [2 3]); | [2; 1; 6]",
                "X = double(solve(subs(2*u - sqrt(p) == 1, p, 9), u)); | 2",
                "r = solve([p + q == u, p - q], [q p]); X = subs([r.p r.q], u, 6); | [3 3]",
                "[b, a] = solve(p + q - 3, p - q == 1, q, p); X = [a b]; | [2 1]",
                "X = sym2poly(expand((p + 1)*(2*p - 3)^2/4)); | conv([1 1], [1 -3 2.25])",
                "[n, d] = numden([1 0]*inv(p*eye(2) - [0 1; -2 -3])*[0; 5]); X = [sym2poly(n) sym2poly(d)]; | [5 1 3 2]"
            })
    void expressionsBecomeNumbers(String script, String expected) {
        Matrix value = x(script).real(script);
        assertEquals(Script.matrix(expected).rows(), value.rows());
        assertArrayEquals(Script.matrix(expected).toArray(), value.toArray(), 1e-11);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "exp", "log", "sqrt", "abs"
            })
    void aDerivativeAgreesWithACentralDifference(String function) {
        assertEquals(
                Script.matrix(String.format(Locale.ROOT, "(%1$s(0.6 + 2e-6) - %1$s(0.6 - 2e-6))/2e-6", function))
                        .get(0, 0),
                x("X = subs(diff(" + function + "(2*p), p), p, 0.3);").scalar("X"),
                1e-8);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "X = p*q; p = 1; q = 2; | p is symbolic",
                "X = double(subs(p*q, p, 1)); | q is symbolic",
                "X = p*q; p = 1; q = measured(); X = subs(X); | measured(...)",
                "X = solve(p^2 == 4, p); | linear",
                "X = solve([p + q, 2*p + 2*q], [p q]); | singular",
                "X = subs(cos(p), cos(p), 1); | plain symbols",
                "X = subs(p + q, [p q], [1 2 3]); | one value for each",
                "X = diff(p*q); | this form of diff",
                "X = sym2poly(1/p); | polynomial",
                "syms y(t); X = subs(diff(y, t), t, 1); | y is a symbolic function",
                "X = p; if p == 0, X = 1; end | cannot be followed",
                "X = p; for k = 1:500, X = sin(X); end | limit",
                "X = sin(p); for k = 1:40, X = diff(X*X, p); end | limit",
                "X = det(p + eye(30)); | limit"
            })
    void whatHasNoNumberIsUnknownWithItsCause(String script, String cause) {
        String reason = assertInstanceOf(Value.Unknown.class, x(script)).reason();
        assertTrue(reason.contains(cause), reason);
    }
}
