package dev.eigenloop.synth.internal.plant.script;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexLu;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.internal.numerics.linalg.Vectors;
import dev.eigenloop.synth.internal.plant.lti.Discretization;
import dev.eigenloop.synth.internal.plant.lti.Polynomials;
import dev.eigenloop.synth.internal.plant.lti.StateModel;
import dev.eigenloop.synth.model.Complex;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The functions of numbers that are worked out. */
final class MatrixFunctions {
    /** Compares the subject of a switch with a case. No script can name it. */
    static final String MATCHES_CASE = "case?";

    private static final Map<String, Arguments.Function> ALL = new HashMap<>();

    static {
        addConstants();
        addEntrywise();
        addBuilders();
        addSummaries();
        addPolynomials();
    }

    private MatrixFunctions() {}

    static Optional<Arguments.Function> named(String name) {
        return Optional.ofNullable(ALL.get(name));
    }

    private static void addConstants() {
        Map.of(
                        "pi",
                        Math.PI,
                        "inf",
                        Double.POSITIVE_INFINITY,
                        "Inf",
                        Double.POSITIVE_INFINITY,
                        "nan",
                        Double.NaN,
                        "NaN",
                        Double.NaN,
                        "eps",
                        Dense.EPS)
                .forEach((name, value) -> one(name, 0, 0, in -> Numbers.of(value)));
        one("i j", 0, 0, in -> Numbers.of(new Complex(0, 1)));
        one("true", 0, 0, in -> Numbers.of(true));
        one("false", 0, 0, in -> Numbers.of(false));
    }

    private static void addEntrywise() {
        real("sin", Math::sin);
        real("cos", Math::cos);
        real("tan", Math::tan);
        real("asin", Math::asin);
        real("acos", Math::acos);
        real("atan", Math::atan);
        real("sinh", Math::sinh);
        real("cosh", Math::cosh);
        real("tanh", Math::tanh);
        real("log10", Math::log10);
        real("log2", x -> Math.log(x) / Math.log(2));
        real("floor", Math::floor);
        real("ceil", Math::ceil);
        real("sign", Math::signum);
        real("deg2rad", x -> x * Math.PI / 180);
        real("rad2deg", x -> x * 180 / Math.PI);
        real("sind", x -> x % 180 == 0 ? 0 : Math.sin(Math.toRadians(x)));
        real("cosd", x -> Math.abs(x % 180) == 90 ? 0 : Math.cos(Math.toRadians(x)));
        real("tand", x -> Math.tan(Math.toRadians(x)));
        real("round", x -> Math.copySign(Math.floor(Math.abs(x) + 0.5), x));
        real("fix", x -> x - x % 1);
        real("db2mag", x -> Math.pow(10, x / 20));

        complex("sqrt", x -> Arithmetic.power(x, Complex.real(0.5)));
        complex("exp", Arithmetic::exp);
        complex("log", Arithmetic::log);
        complex("abs", x -> Complex.real(x.abs()));
        complex("real", x -> Complex.real(x.re()));
        complex("imag", x -> Complex.real(x.im()));
        complex("conj", Complex::conjugate);
        complex("double full sparse", x -> x);
        one("power", 2, 2, in -> Arithmetic.each(in.numbers(0), in.numbers(1), Arithmetic::power));
        one("atan2", 2, 2, in -> pairs(in, Math::atan2));
        one(
                "complex",
                2,
                2,
                in -> Arithmetic.each(
                        Numbers.of(in.real(0)), Numbers.of(in.real(1)), (x, y) -> new Complex(x.re(), y.re())));
        one("rem", 2, 2, in -> pairs(in, (x, y) -> x % y));
        one("hypot", 2, 2, in -> pairs(in, Math::hypot));
        one(
                "nthroot",
                2,
                2,
                in -> pairs(in, (x, n) -> x < 0 && Math.abs(n % 2) == 1 ? -Math.pow(-x, 1 / n) : Math.pow(x, 1 / n)));
        one("mod", 2, 2, in -> pairs(in, (x, y) -> y == 0 ? x : x - Math.floor(x / y) * y));
    }

    private static void addBuilders() {
        one("cell", 1, 2, in -> {
            Numbers shape = filled(in, (i, j) -> 0);
            return new Value.Cells(shape.rows(), shape.columns(), Collections.nCopies(shape.count(), Numbers.EMPTY));
        });
        one("zeros", 0, 2, in -> filled(in, (i, j) -> 0));
        one("ones", 0, 2, in -> filled(in, (i, j) -> 1));
        one("eye", 0, 2, in -> filled(in, (i, j) -> i == j ? 1 : 0));
        one("diag", 1, 2, MatrixFunctions::diagonal);
        one("transpose", 1, 1, in -> Arithmetic.transposed(in.numbers(0)));
        one(
                "inv",
                1,
                1,
                in -> Arithmetic.solve(
                        in.numbers(0), Numbers.of(Matrix.identity(in.numbers(0).rows()))));
        one(
                "expm",
                1,
                1,
                in -> Numbers.of(Discretization.byHold(
                                StateModel.of(
                                        in.real(0),
                                        Matrix.zeros(in.real(0).rows(), 1),
                                        Matrix.zeros(0, 0),
                                        Matrix.zeros(0, 0),
                                        0),
                                1)
                        .a()));
        one(
                "horzcat",
                0,
                Numbers.LONGEST,
                in -> Arithmetic.joined(in.all().stream().map(Numbers::from).toList(), true));
        one(
                "vertcat",
                0,
                Numbers.LONGEST,
                in -> Arithmetic.joined(in.all().stream().map(Numbers::from).toList(), false));
        one(
                "blkdiag",
                1,
                Numbers.LONGEST,
                in -> Numbers.of(IntStream.range(0, in.count())
                        .mapToObj(in::real)
                        .reduce(Matrix.zeros(0, 0), (all, next) -> {
                            Numbers.requireSize(all.rows() + next.rows(), all.columns() + next.columns());
                            return Dense.blockDiagonal(all, next);
                        })));
        one("kron", 2, 2, in -> kronecker(in.numbers(0), in.numbers(1)));
        one(
                "repmat",
                2,
                3,
                in -> kronecker(
                        filled(new Arguments("repmat", in.all().subList(1, in.count()), 1), (i, j) -> 1),
                        in.numbers(0)));
        one("reshape", 3, 3, in -> {
            List<Complex> entries = in.numbers(0).entries();
            int rows = in.size(1);
            if (rows * in.size(2) != entries.size()) {
                throw in.unread();
            }
            return Numbers.build(rows, in.size(2), (i, j) -> entries.get(j * rows + i));
        });
        one("fliplr", 1, 1, in -> {
            Numbers a = in.numbers(0);
            return Numbers.build(a.rows(), a.columns(), (i, j) -> a.get(i, a.columns() - 1 - j));
        });
        one("flipud", 1, 1, in -> {
            Numbers a = in.numbers(0);
            return Numbers.build(a.rows(), a.columns(), (i, j) -> a.get(a.rows() - 1 - i, j));
        });
        one(
                "linspace",
                3,
                3,
                in -> Numbers.build(
                        1,
                        in.size(2),
                        (i, j) -> Complex.real(
                                j == in.size(2) - 1
                                        ? in.scalar(1)
                                        : in.scalar(0) + j * (in.scalar(1) - in.scalar(0)) / (in.size(2) - 1))));
        // An uncertain parameter stands for its nominal value.
        one("ureal", 2, 8, in -> Numbers.of(in.scalar(1)));
        one("struct", 0, Numbers.LONGEST, MatrixFunctions::struct);
        ALL.put("deal", in -> in.count() == 1 ? Collections.nCopies(in.wanted(), in.get(0)) : in.all());
    }

    private static void addSummaries() {
        ALL.put("size", in -> {
            int[] size = Indexing.size(in.between(1, 2).get(0));
            return in.count() == 2
                    ? List.of(Numbers.of(in.size(1) > 2 ? 1 : size[Math.max(0, in.size(1) - 1)]))
                    : in.wanted() > 1
                            ? List.of(Numbers.of(size[0]), Numbers.of(size[1]))
                            : List.of(Numbers.row(size[0], size[1]));
        });
        one("numel", 1, 1, in -> Numbers.of(Indexing.end(in.get(0), 0, 1)));
        one(
                "length",
                1,
                1,
                in -> Numbers.of(
                        Indexing.end(in.get(0), 0, 1) == 0
                                ? 0
                                : Arrays.stream(Indexing.size(in.get(0))).max().orElseThrow()));
        one("isempty", 1, 1, in -> Numbers.of(Indexing.end(in.get(0), 0, 1) == 0));
        one("sum", 1, 1, in -> Numbers.of(Arrays.stream(in.vector(0)).reduce(0, Double::sum)));
        one("mean", 1, 1, in -> Numbers.of(Arrays.stream(in.vector(0)).average().orElseThrow(in::unread)));
        one("prod", 1, 1, in -> Numbers.of(Arrays.stream(in.vector(0)).reduce(1, (x, y) -> x * y)));
        one("norm", 1, 1, in -> Numbers.of(Matrix.column(in.vector(0)).norm()));
        one(
                "max",
                1,
                2,
                in -> in.count() == 2
                        ? pairs(in, Math::max)
                        : Numbers.of(Arrays.stream(in.vector(0)).max().orElseThrow(in::unread)));
        one(
                "min",
                1,
                2,
                in -> in.count() == 2
                        ? pairs(in, Math::min)
                        : Numbers.of(Arrays.stream(in.vector(0)).min().orElseThrow(in::unread)));
        one(
                "det",
                1,
                1,
                in -> Numbers.of(ComplexLu.shifted(square(in), Complex.ZERO).determinant()));
        one("strcmp", 2, 2, in -> {
            if (in.get(0) instanceof Value.Cells || in.get(1) instanceof Value.Cells) {
                throw in.unread();
            }
            return Numbers.of(in.get(0) instanceof Value.Chars && in.get(0).equals(in.get(1)));
        });
        one(
                MATCHES_CASE,
                2,
                2,
                in -> Numbers.of((in.get(1) instanceof Value.Cells cells ? cells.items() : List.of(in.get(1)))
                        .stream()
                                .anyMatch(label -> (label instanceof Numbers a && in.get(0) instanceof Numbers b)
                                        ? a.entries().equals(b.entries())
                                        : label.equals(in.get(0)))));
    }

    private static void addPolynomials() {
        one("conv", 2, 2, in -> {
            Numbers row = Numbers.row(Polynomials.product(in.vector(0), in.vector(1)));
            return in.numbers(0).rows() > 1 && in.numbers(1).columns() == 1 ? Arithmetic.transposed(row) : row;
        });
        one(
                "poly",
                1,
                1,
                in -> Numbers.row(Polynomials.ofRoots(
                        Math.min(in.numbers(0).rows(), in.numbers(0).columns()) <= 1
                                ? in.numbers(0).entries()
                                : Lapack.eigenvalues(square(in)))));
        one("polyval", 2, 2, in -> {
            double[] p = in.vector(0);
            return in.numbers(1)
                    .map(x -> Arrays.stream(p)
                            .mapToObj(Complex::real)
                            .reduce(Complex.ZERO, (sum, next) -> sum.times(x).plus(next)));
        });
        ALL.put("pade", in -> pade(in.between(2, 2).scalar(0), in.size(1)));
    }

    /** The coefficient of (delay s)^k in the denominator is (2n - k)! n! / ((2n)! k! (n - k)!). */
    private static List<Value> pade(double delay, int order) {
        double[] below = new double[order + 1];
        below[order] = 1;
        for (int k = 1; k <= order; k++) {
            below[order - k] = below[order - k + 1] * delay * (order - k + 1) / (k * (2.0 * order - k + 1));
        }
        double[] monic = Vectors.scaled(below, delay == 0 ? 1 : 1 / below[0]);
        return List.of(
                Numbers.build(1, order + 1, (i, j) -> Complex.real((order - j) % 2 == 0 ? monic[j] : -monic[j])),
                Numbers.row(monic));
    }

    private static Value diagonal(Arguments in) {
        Numbers a = in.numbers(0);
        double given = in.count() == 2 ? in.scalar(1) : 0;
        int right = in.whole(Math.max(0, given));
        int down = in.whole(Math.max(0, -given));
        if (!a.isVector()) {
            return Numbers.build(
                    Math.max(0, Math.min(a.rows() - down, a.columns() - right)),
                    1,
                    (i, j) -> a.get(i + down, i + right));
        }
        List<Complex> entries = a.entries();
        int size = entries.size() + right + down;
        return Numbers.build(size, size, (i, j) -> j - i == right - down ? entries.get(Math.min(i, j)) : Complex.ZERO);
    }

    private static Value struct(Arguments in) {
        Map<String, Value> fields = new LinkedHashMap<>();
        for (int i = 0; i < in.count(); i += 2) {
            if (i + 1 == in.count()
                    || !(in.get(i) instanceof Value.Chars name)
                    || in.get(i + 1) instanceof Value.Cells) {
                throw in.unread();
            }
            fields.put(name.text(), in.get(i + 1));
        }
        return new Value.Struct(fields);
    }

    private static Numbers filled(Arguments in, Matrix.Entries entry) {
        int[] size = IntStream.range(0, in.count())
                .mapToObj(in::vector)
                .flatMapToDouble(Arrays::stream)
                .mapToInt(in::whole)
                .toArray();
        if (size.length > 2) {
            throw new BadInputException("arrays of more than two dimensions are not worked out");
        }
        return Numbers.of(
                size.length == 0 ? Matrix.build(1, 1, entry) : Matrix.build(size[0], size[size.length - 1], entry));
    }

    private static Numbers kronecker(Numbers a, Numbers b) {
        return Numbers.build(
                (long) a.rows() * b.rows(),
                (long) a.columns() * b.columns(),
                (i, j) ->
                        Arithmetic.product(a.get(i / b.rows(), j / b.columns()), b.get(i % b.rows(), j % b.columns())));
    }

    private static Matrix square(Arguments in) {
        if (in.real(0).rows() != in.real(0).columns() || !in.real(0).isFinite()) {
            throw in.unread();
        }
        return in.real(0);
    }

    private static Numbers pairs(Arguments in, DoubleBinaryOperator function) {
        return Arithmetic.each(
                Numbers.of(in.real(0)),
                Numbers.of(in.real(1)),
                (x, y) -> Complex.real(function.applyAsDouble(x.re(), y.re())));
    }

    private static void real(String name, DoubleUnaryOperator function) {
        one(name, 1, 1, in -> Numbers.of(in.real(0)).map(x -> Complex.real(function.applyAsDouble(x.re()))));
    }

    private static void complex(String names, UnaryOperator<Complex> function) {
        one(names, 1, 1, in -> in.numbers(0).map(function));
    }

    /** Adds a function with one result, under one or several names. */
    private static void one(String names, int least, int most, Function<Arguments, Value> function) {
        Stream.of(names.split(" "))
                .forEach(name -> ALL.put(name, in -> List.of(function.apply(in.between(least, most)))));
    }
}
